/** Looks over a frame's values before they are deconvolved. Not part of the API. */
@NullMarked
package org.cbr4j.image.internal.checks;

import org.jspecify.annotations.NullMarked;
