/** Reads PNG and JPEG. */
@NullMarked
package org.cbr4j.io.picture;

import org.jspecify.annotations.NullMarked;
