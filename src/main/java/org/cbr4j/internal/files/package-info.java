/** File and network plumbing. Not part of the API. */
@NullMarked
package org.cbr4j.internal.files;

import org.jspecify.annotations.NullMarked;
