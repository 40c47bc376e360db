/** Reading and writing images, matrices and vectors. */
@NullMarked
package org.cbr4j.io;

import org.jspecify.annotations.NullMarked;
