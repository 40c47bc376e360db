/** The command line's arguments. Not part of the Java API. */
@NullMarked
package org.cbr4j.cli;

import org.jspecify.annotations.NullMarked;
