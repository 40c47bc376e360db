/** Looks over a frame's values before they are deconvolved. */
@NullMarked
package org.cbr4j.image.check;

import org.jspecify.annotations.NullMarked;
