/** Solar Orbiter's STIX. Start from {@link org.cbr4j.stix.Stix}. */
@NullMarked
package org.cbr4j.stix;

import org.jspecify.annotations.NullMarked;
