/** Reads and writes TIFF. Not part of the API. */
@NullMarked
package org.cbr4j.io.internal.tiff;

import org.jspecify.annotations.NullMarked;
