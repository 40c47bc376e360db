package org.cbr4j.cli;

import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import org.cbr4j.notebook.Notebook;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The commands behind {@code ./cbr}. Exit 0 means that results were written, and 2 bad input. */
@Command(
    name = "cbr",
    description = "EM and ISRA that know when to stop.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      DemoCommand.class,
      ReconstructCommand.class,
      SolveCommand.class,
      DeconvolveCommand.class,
      InstallKernelCommand.class
    },
    footer = {
      "  lab             Open the notebooks in JupyterLab.",
      "  shell           Open JShell with everything imported.",
      "  test            Run every check.",
      "  bench           Run the benchmarks beside their peers.",
      "  study           Rerun the study of the stopping rules.",
      "",
      "'cbr COMMAND --help' lists a command's options."
    })
public final class Main {
  private static final int BAD_INPUT = 2;
  private static final int CANCELLED = 130;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  private Main() {}

  @Option(
      names = "--offline",
      scope = CommandLine.ScopeType.INHERIT,
      description = "Download no data.")
  void offline(boolean on) {
    if (on) {
      System.setProperty("cbr.offline", "true");
    }
  }

  /** Ctrl-C interrupts the solver, and the iterate that it has reached is still written. */
  public static void main(String[] arguments) {
    if (Boolean.getBoolean("cbr.terminal")) {
      Notebook.setup();
    }
    Thread main = Thread.currentThread();
    java.util.concurrent.CompletableFuture<Integer> status =
        new java.util.concurrent.CompletableFuture<>();
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  main.interrupt();
                  Runtime.getRuntime()
                      .halt(status.completeOnTimeout(CANCELLED, 60, TimeUnit.SECONDS).join());
                }));
    try {
      status.complete(
          run(
              new PrintWriter(System.out, true, StandardCharsets.UTF_8),
              new PrintWriter(System.err, true, StandardCharsets.UTF_8),
              arguments));
    } finally {
      status.complete(1);
    }
    System.exit(status.join());
  }

  static CommandLine parser() {
    return new CommandLine(new Main())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false);
  }

  static int run(PrintWriter out, PrintWriter err, String... arguments) {
    CommandLine line =
        parser()
            .setOut(out)
            .setErr(err)
            .setUsageHelpWidth(100)
            .setParameterExceptionHandler(
                (problem, given) -> refuse(err, problem.getMessage() + " (see --help)"))
            .setExecutionExceptionHandler(
                (problem, command, parsed) -> {
                  if (problem instanceof IllegalArgumentException
                      || problem instanceof UncheckedIOException) {
                    return refuse(err, String.valueOf(problem.getMessage()));
                  }
                  if (!(problem instanceof CancellationException)) {
                    throw problem;
                  }
                  err.println("cbr: interrupted; nothing was written");
                  return CANCELLED;
                });
    try {
      return line.execute(arguments.length == 0 ? new String[] {"--help"} : arguments);
    } catch (OutOfMemoryError e) {
      return refuse(err, tooLarge());
    }
  }

  static String tooLarge() {
    return "the job is too large for the "
        + (Runtime.getRuntime().maxMemory() >> 20)
        + " MB that Java may use; raise that with -Xmx in CBR_JAVA_OPTS";
  }

  private static int refuse(PrintWriter err, String message) {
    err.println("cbr: " + message);
    return BAD_INPUT;
  }
}
