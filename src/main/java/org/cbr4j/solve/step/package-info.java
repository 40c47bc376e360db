/** What takes a step: the iteration that EM and ISRA share, and its faster forms. */
@NullMarked
package org.cbr4j.solve.step;

import org.jspecify.annotations.NullMarked;
