package org.cbr4j.cli;

import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import org.cbr4j.internal.Wording;
import org.cbr4j.internal.threads.Progress;
import org.cbr4j.notebook.Notebook;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * The commands behind {@code ./cbr}. Exit 0 means that results were written, 2 bad input, and 130
 * or 143 an interrupt.
 */
@Command(
    name = "cbr",
    description =
        "Sharpens images and solves other non-negative inverse problems, and knows when to stop.",
    versionProvider = Main.Version.class,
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
      "  docs            Build and open the API's reference.",
      "  package         Pack cbr4j for a machine that has only a JDK.",
      "  test            Run every check.",
      "  fetch           Download the real files that the checks read.",
      "  bench           Run the benchmarks beside their peers.",
      "  study           Rerun the study of the stopping rules.",
      "",
      "'cbr COMMAND --help' lists a command's options."
    })
public final class Main {
  private static final int BAD_INPUT = 2;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  /** The jar's version, and the commit if the launcher knows it. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String number = Main.class.getPackage().getImplementationVersion();
      String commit = System.getProperty("cbr.commit", "");
      return new String[] {
        "cbr4j "
            + Objects.requireNonNullElse(number, "(unpackaged)")
            + (commit.isEmpty() ? "" : " (commit " + commit + ")")
      };
    }
  }

  /** This is true if the JVM will end with the command. */
  static volatile boolean ownsProcess;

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

  /** Runs a command, and ends the process. */
  public static void main(String[] arguments) {
    if (Boolean.getBoolean("cbr.terminal")) {
      Notebook.setup();
    }
    Progress.logWith(System.out::println);
    ownsProcess = true;
    if (arguments.length > 0 && arguments[0].matches("demo|reconstruct|deconvolve|solve")) {
      // Tablesaw would search every jar on this path for file formats that no command uses.
      System.setProperty("java.class.path", "");
      WarmUp.graphics();
    }
    CompletableFuture<Integer> status = new CompletableFuture<>();
    Interruption.handle(status);
    try {
      status.complete(
          run(
              new PrintWriter(System.out, true, StandardCharsets.UTF_8),
              new PrintWriter(System.err, true, StandardCharsets.UTF_8),
              arguments));
    } finally {
      status.complete(1);
    }
    Interruption.exit(status.join());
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
                  // An interrupt also breaks reading and downloading, which then blame the file.
                  if (problem instanceof CancellationException
                      || Thread.currentThread().isInterrupted()) {
                    err.println(Interruption.NOTHING_WRITTEN);
                    return Interruption.STATUS;
                  }
                  if (problem instanceof IllegalArgumentException
                      || problem instanceof UncheckedIOException) {
                    return refuse(err, String.valueOf(problem.getMessage()));
                  }
                  throw problem;
                });
    try {
      return Wording.during(
          OptionNames::of,
          () -> line.execute(arguments.length == 0 ? new String[] {"--help"} : arguments));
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
