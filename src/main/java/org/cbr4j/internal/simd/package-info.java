/** Inner loops, each in plain Java and with the Vector API. */
@NullMarked
package org.cbr4j.internal.simd;

import org.jspecify.annotations.NullMarked;
