/** Reads numbers from text: tables as people save them, and Matrix Market. */
@NullMarked
package org.cbr4j.io.text;

import org.jspecify.annotations.NullMarked;
