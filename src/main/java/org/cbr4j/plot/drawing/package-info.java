/** Draws images and charts on any canvas. */
@NullMarked
package org.cbr4j.plot.drawing;

import org.jspecify.annotations.NullMarked;
