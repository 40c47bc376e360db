/** Images with coordinates and units, their deconvolution, and what a flare's data offer. */
@NullMarked
package org.cbr4j.image;

import org.jspecify.annotations.NullMarked;
