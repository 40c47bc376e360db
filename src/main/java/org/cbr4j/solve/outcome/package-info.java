/** What is kept of a finished run, and what is measured on it. */
@NullMarked
package org.cbr4j.solve.outcome;

import org.jspecify.annotations.NullMarked;
