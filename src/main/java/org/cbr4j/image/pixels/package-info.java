/** Opens, measures and cuts an image. */
@NullMarked
package org.cbr4j.image.pixels;

import org.jspecify.annotations.NullMarked;
