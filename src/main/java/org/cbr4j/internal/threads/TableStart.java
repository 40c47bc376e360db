package org.cbr4j.internal.threads;

import java.util.concurrent.CompletableFuture;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

/**
 * Tablesaw scans the class path when it makes its first table, and swallows any interrupt as it
 * does.
 */
public final class TableStart {
  private static final CompletableFuture<Table> FIRST =
      CompletableFuture.supplyAsync(
          Table::create, work -> new Thread(work, "cbr4j-tables").start());

  private TableStart() {}

  /**
   * A table. The scan is left to another thread, for which this one waits with its interrupt kept.
   */
  public static Table create(String name, Column<?>... columns) {
    FIRST.join();
    return Table.create(name, columns);
  }
}
