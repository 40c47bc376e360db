/** The paper's method: EM and ISRA as one iteration, and CBR's r and E. Not part of the API. */
@NullMarked
package org.cbr4j.solve.internal.method;

import org.jspecify.annotations.NullMarked;
