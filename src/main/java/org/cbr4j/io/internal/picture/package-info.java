/** Reads PNG and JPEG. Not part of the API. */
@NullMarked
package org.cbr4j.io.internal.picture;

import org.jspecify.annotations.NullMarked;
