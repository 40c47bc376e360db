/** What the readers of every format share. Not part of the API. */
@NullMarked
package org.cbr4j.io.internal;

import org.jspecify.annotations.NullMarked;
