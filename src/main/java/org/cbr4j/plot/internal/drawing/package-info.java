/** Draws images and charts on any canvas. Not part of the API. */
@NullMarked
package org.cbr4j.plot.internal.drawing;

import org.jspecify.annotations.NullMarked;
