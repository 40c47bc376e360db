/** Opens, measures and cuts an image. Not part of the API. */
@NullMarked
package org.cbr4j.image.internal;

import org.jspecify.annotations.NullMarked;
