/** The stopping rules. Start from {@link org.cbr4j.stop.Stop}. */
@NullMarked
package org.cbr4j.stop;

import org.jspecify.annotations.NullMarked;
