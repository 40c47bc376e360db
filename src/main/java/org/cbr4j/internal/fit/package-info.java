/** Fits a model with few values, within bounds, by Levenberg and Marquardt's method. */
@NullMarked
package org.cbr4j.internal.fit;

import org.jspecify.annotations.NullMarked;
