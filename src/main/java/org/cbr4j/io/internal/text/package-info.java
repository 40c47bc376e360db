/** Reads numbers from text: tables as people save them, and Matrix Market. Not part of the API. */
@NullMarked
package org.cbr4j.io.internal.text;

import org.jspecify.annotations.NullMarked;
