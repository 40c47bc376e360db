/** Measures the noise that a fit leaves. Not part of the API. */
@NullMarked
package org.cbr4j.solve.internal.noise;

import org.jspecify.annotations.NullMarked;
