/** Looks a PSF over, and mends it. Not part of the API. */
@NullMarked
package org.cbr4j.image.internal.psf;

import org.jspecify.annotations.NullMarked;
