/** Encodes a drawing as PNG, GIF, SVG or PDF. */
@NullMarked
package org.cbr4j.plot.formats;

import org.jspecify.annotations.NullMarked;
