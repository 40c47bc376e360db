/** The folder, tables and summary of a report. */
@NullMarked
package org.cbr4j.plot.report;

import org.jspecify.annotations.NullMarked;
