/** What our own solvers know of an operator beyond its API. Not part of the API. */
@NullMarked
package org.cbr4j.operator.internal;

import org.jspecify.annotations.NullMarked;
