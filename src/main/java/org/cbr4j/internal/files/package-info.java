/** Opens, writes and downloads files of any format. Not part of the API. */
@NullMarked
package org.cbr4j.internal.files;

import org.jspecify.annotations.NullMarked;
