/**
 * Pictures and charts, and the folder of files that reports a run. Start from {@link
 * org.cbr4j.plot.Plot}.
 */
@NullMarked
package org.cbr4j.plot;

import org.jspecify.annotations.NullMarked;
