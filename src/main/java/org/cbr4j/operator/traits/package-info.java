/** What our own solvers know of an operator beyond its API. */
@NullMarked
package org.cbr4j.operator.traits;

import org.jspecify.annotations.NullMarked;
