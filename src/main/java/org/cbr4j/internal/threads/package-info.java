/** Shares work among the cores, and shows its progress. Not part of the API. */
@NullMarked
package org.cbr4j.internal.threads;

import org.jspecify.annotations.NullMarked;
