package org.cbr4j.study;

import org.cbr4j.image.Image;

/** A kind of simulated scene. Each seed draws another scene of its kind. */
public interface Kind {
  Image scene(long seed);

  /** How many times a setting's usual counts it gets. */
  default double brightness() {
    return 1;
  }
}
