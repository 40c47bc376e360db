/** Stars as points, which the adaptive solver fits beside the extended light. */
@NullMarked
package org.cbr4j.solve.stars;

import org.jspecify.annotations.NullMarked;
