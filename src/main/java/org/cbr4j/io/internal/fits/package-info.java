/** Reads and writes FITS. Not part of the API. */
@NullMarked
package org.cbr4j.io.internal.fits;

import org.jspecify.annotations.NullMarked;
