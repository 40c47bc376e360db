/** Display in Jupyter's Java kernels and in JShell, and the kernel's installation. */
@NullMarked
package org.cbr4j.notebook;

import org.jspecify.annotations.NullMarked;
