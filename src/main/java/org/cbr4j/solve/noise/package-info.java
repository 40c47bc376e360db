/** Measures the noise that a fit leaves. */
@NullMarked
package org.cbr4j.solve.noise;

import org.jspecify.annotations.NullMarked;
