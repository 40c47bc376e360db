/** Where pixels lie on the sky and on the Sun, and the way from one image to another. */
@NullMarked
package org.cbr4j.image.sky;

import org.jspecify.annotations.NullMarked;
