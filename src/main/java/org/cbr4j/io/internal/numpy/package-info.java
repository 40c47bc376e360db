/** Reads NumPy's .npy and .npz. Not part of the API. */
@NullMarked
package org.cbr4j.io.internal.numpy;

import org.jspecify.annotations.NullMarked;
