/**
 * RHESSI's event lists and visibilities, its simulator and its archive. Start from {@link
 * org.cbr4j.rhessi.Rhessi}.
 */
@NullMarked
package org.cbr4j.rhessi;

import org.jspecify.annotations.NullMarked;
