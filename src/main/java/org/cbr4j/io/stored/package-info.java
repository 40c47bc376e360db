/** What the readers of every format share. */
@NullMarked
package org.cbr4j.io.stored;

import org.jspecify.annotations.NullMarked;
