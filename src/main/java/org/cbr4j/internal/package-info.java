/** Helpers that the other packages share. Not part of the API: they may change in any release. */
@NullMarked
package org.cbr4j.internal;

import org.jspecify.annotations.NullMarked;
