/** Many runs for one H: many data sets, and the bootstrap. */
@NullMarked
package org.cbr4j.solve.batch;

import org.jspecify.annotations.NullMarked;
