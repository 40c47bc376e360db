/** Display in Jupyter's Java kernels and in JShell, and help on the API. */
@NullMarked
package org.cbr4j.notebook;

import org.jspecify.annotations.NullMarked;
