/** Encodes a drawing as PNG, GIF, SVG or PDF. Not part of the API. */
@NullMarked
package org.cbr4j.plot.internal.formats;

import org.jspecify.annotations.NullMarked;
