/** Imaging from plane waves, as RHESSI and STIX share it. Not part of the API. */
@NullMarked
package org.cbr4j.internal.waves;

import org.jspecify.annotations.NullMarked;
