/** The matrix H: its product, its adjoint, and the adjoint of its elementwise square. */
@NullMarked
package org.cbr4j.operator;

import org.jspecify.annotations.NullMarked;
