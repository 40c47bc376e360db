/** Gaussian sources that are fitted to the data behind an image. */
@NullMarked
package org.cbr4j.image.sources;

import org.jspecify.annotations.NullMarked;
