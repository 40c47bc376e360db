/** Reads and writes FITS. */
@NullMarked
package org.cbr4j.io.fits;

import org.jspecify.annotations.NullMarked;
