/** The fit of a small matrix under many priors, which gives its errors too. */
@NullMarked
package org.cbr4j.solve.matrix;

import org.jspecify.annotations.NullMarked;
