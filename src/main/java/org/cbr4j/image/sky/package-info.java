/** Sky and solar coordinates of pixels, and reprojection from one image to another. */
@NullMarked
package org.cbr4j.image.sky;

import org.jspecify.annotations.NullMarked;
