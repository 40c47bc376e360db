/** Reads and writes TIFF. */
@NullMarked
package org.cbr4j.io.tiff;

import org.jspecify.annotations.NullMarked;
