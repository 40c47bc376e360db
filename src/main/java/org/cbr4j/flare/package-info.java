/**
 * What RHESSI and STIX share: the plane-wave operator, and the choice of times, bands and a grid.
 * Not part of the API.
 */
@NullMarked
package org.cbr4j.flare;

import org.jspecify.annotations.NullMarked;
