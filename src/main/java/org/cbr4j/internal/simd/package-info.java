/** Inner loops, each in plain Java and with the Vector API. Not part of the API. */
@NullMarked
package org.cbr4j.internal.simd;

import org.jspecify.annotations.NullMarked;
