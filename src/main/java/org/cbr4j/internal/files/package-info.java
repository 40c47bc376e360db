/** Opens, writes and downloads files of any format. */
@NullMarked
package org.cbr4j.internal.files;

import org.jspecify.annotations.NullMarked;
