/** Reads NumPy's .npy and .npz. */
@NullMarked
package org.cbr4j.io.numpy;

import org.jspecify.annotations.NullMarked;
