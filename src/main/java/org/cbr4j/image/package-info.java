/** Images with coordinates and units, photometry, and Gaussian scenes. */
@NullMarked
package org.cbr4j.image;

import org.jspecify.annotations.NullMarked;
