/** The folder, tables and summary of a report. Not part of the API. */
@NullMarked
package org.cbr4j.plot.internal.report;

import org.jspecify.annotations.NullMarked;
