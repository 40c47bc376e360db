/** Makes a PSF from a formula, optics or stars, and checks and mends a given one. */
@NullMarked
package org.cbr4j.image.psf;

import org.jspecify.annotations.NullMarked;
