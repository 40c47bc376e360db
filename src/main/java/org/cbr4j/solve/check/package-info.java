/** What judges a finished run. {@code Checklist} lists every check. */
@NullMarked
package org.cbr4j.solve.check;

import org.jspecify.annotations.NullMarked;
