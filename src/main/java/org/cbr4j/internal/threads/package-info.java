/** Shares work among the cores, and shows its progress. */
@NullMarked
package org.cbr4j.internal.threads;

import org.jspecify.annotations.NullMarked;
