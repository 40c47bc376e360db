"""The launcher, the docs' snippets in JShell, and the library as a Maven dependency."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from support import CBR, EVENTS, NINE_TIMES, ROOT, VERSION, cbr, jshell, need, real, running, solve

PLUGIN = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1"
PAGES = [
    p for p in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if "```java" in p.read_text()
]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def test_the_demo_runs_through_a_link_from_any_folder(tmp_path):
    real(EVENTS)
    (tmp_path / "link").symlink_to(CBR)
    done = subprocess.run(
        ["./link", "demo"], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert "fired at iteration 236" in done.stdout and done.stdout.count("did not fire") == 3
    assert all(line.startswith("warning: ") for line in done.stderr.splitlines())
    assert (tmp_path / "out/image.png").exists() and (tmp_path / "out/trace.png").exists()


def test_with_an_empty_cache_the_flare_comes_from_the_python_package(kernel, tmp_path):
    env = {"CBR_DATA": str(tmp_path), "CBR_CACHE": str(tmp_path / "demo")}
    assert "fired at iteration 236" in cbr("demo", env=env, cwd=tmp_path).stdout
    env["CBR_CACHE"] = str(tmp_path / "shell")
    assert "2002-02-20" in cbr("shell", input="Rhessi.sample()\n/exit\n", env=env).stdout


def test_without_the_sample_the_demo_is_simulated_and_says_so(tmp_path):
    # A file in the cache's place can hold no sample.
    (tmp_path / "cache").touch()
    env = {"CBR_DATA": str(tmp_path), "CBR_CACHE": str(tmp_path / "cache")}
    done = cbr("demo", env=env, cwd=tmp_path)
    assert done.returncode == 0 and "simulated flare" in done.stdout
    assert json.loads((tmp_path / "out/summary.json").read_text())["simulated"]


def test_a_terminal_shows_a_bar_and_ctrl_c_keeps_the_iterate(tmp_path):
    np.save(tmp_path / "a.npy", np.random.default_rng(1).poisson(50, (200, 200)))
    np.save(tmp_path / "psf.npy", np.ones((5, 5)))
    screen, terminal = pty.openpty()
    command = [
        CBR,
        "deconvolve",
        "a.npy",
        "--psf",
        "psf.npy",
        "--rule",
        "none",
        "--max-iterations",
        "1000000",
    ]
    # A job in the background inherits an ignored SIGINT, which a terminal's never has.
    with running(
        command,
        cwd=tmp_path,
        stderr=terminal,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"] EM iterations: " not in shown:
            shown += os.read(screen, 1000)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(60) == 130
    assert json.loads((tmp_path / "out/summary.json").read_text())["stopReason"] == "INTERRUPTED"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_snippets_paste_into_jshell(page, tmp_path):
    real(NINE_TIMES)
    # An unfinished snippet would swallow the last line.
    main = ["Example.main(null);"] if "class Example" in page.read_text() else []
    code = "\n".join([*blocks(page, "java"), *main, 'System.out.println("all" + " done")'])
    assert "all done" in jshell(code, tmp_path)


def test_the_shell_prints_summaries_and_has_the_fast_path(tmp_path):
    output = jshell(
        """
        Solver.em().stopWhen(Stop.cbr()).solve(Rhessi.simulate(Scene.paper()).poisson(1))
        Nd4j.ones(2)
        ModuleLayer.boot().findModule("jdk.incubator.vector")
        """,
        tmp_path,
    )
    assert "EM on simulated data stopped by cbr" in output and "Optional[module" in output
    assert "SLF4J" not in output and "WARNING" not in output


def test_a_plain_jshell_takes_the_manuals_command_and_piped_output_has_no_bar(installed, tmp_path):
    command = blocks(ROOT / "docs/setup.md", "sh")[0]
    code = 'System.out.println(Solver.em() + " " + Scene.paper().image().grid().width());\n/exit\n'
    done = subprocess.run(
        ["bash", "-c", command], cwd=ROOT, input=code, capture_output=True, text=True
    )
    assert "10000 iterations 64" in done.stdout, done.stderr
    slow = "observe(i -> java.util.concurrent.locks.LockSupport.parkNanos(100_000_000))"
    output = jshell(
        f"Solver.em().maxIterations(16).{slow}.solve(Rhessi.simulate(Scene.paper()).poisson(1))",
        tmp_path,
    )
    assert "limit of 16" in output and "EM iterations" not in output


def test_the_version_is_the_builds_and_names_the_commit(tmp_path):
    assert solve(tmp_path, "demo")["version"] == VERSION
    need((ROOT / ".git").exists(), "The history")
    head = subprocess.check_output(["git", "rev-parse", "--short", "HEAD"], cwd=ROOT, text=True)
    assert cbr("--version").stdout.startswith(f"cbr4j {VERSION} (commit {head.strip()}")


def test_without_nd4js_natives_the_commands_work_and_an_array_names_the_cure(tmp_path):
    env = {"CBR_JAVA_OPTS": "-Dorg.bytedeco.javacpp.platform=none"}
    np.save(tmp_path / "a.npy", np.random.default_rng(1).poisson(50, (40, 40)))
    assert solve(tmp_path, "deconvolve", tmp_path / "a.npy", "--fwhm", 3, env=env)["data"] == 1600
    done = cbr("shell", input="Psf.gaussian(3).values()\n/exit\n", env=env)
    assert "package libgomp1" in done.stdout + done.stderr


@pytest.mark.parametrize(
    ("system", "folder"),
    [("Windows", "roaming/jupyter"), ("Mac", "Library/Jupyter"), ("Linux", ".local/share/jupyter")],
)
def test_the_kernel_goes_where_each_systems_jupyter_looks(system, folder, tmp_path):
    env = {
        "HOME": tmp_path,
        "APPDATA": tmp_path / "roaming",
        "CBR_JAVA_OPTS": f"-Dos.name={system}",
    }
    env |= {"JUPYTER_DATA_DIR": "", "XDG_DATA_HOME": ""}
    stock = Path(sys.prefix, "share/jupyter/kernels/java")
    assert cbr("install-kernel", "--from", stock, env=env).returncode == 0
    spec = json.loads((tmp_path / folder / "kernels/cbr4j/kernel.json").read_text())
    assert spec["env"]["JJAVA_CLASSPATH"] == f"{ROOT}/target/app/*.jar"


def test_it_is_installed_with_a_module_name_its_sources_and_its_reference(installed):
    def read(kind, name):
        jar = Path.home() / f".m2/repository/org/cbr4j/cbr4j/{VERSION}/cbr4j-{VERSION}{kind}.jar"
        return zipfile.Path(jar, name).read_text("utf-8")

    assert "Automatic-Module-Name: org.cbr4j\n" in read("", "META-INF/MANIFEST.MF")
    assert read("", "META-INF/LICENSE").startswith("MIT License")
    assert "class Solver" in read("-sources", "org/cbr4j/solve/Solver.java")
    assert "stopWhen" in read("-javadoc", "org/cbr4j/solve/Solver.html")


def maven(*goals, cwd):
    subprocess.run(["mvn", "-B", "-q", *goals], cwd=cwd, check=True)


def by_maven(folder):
    dependency = blocks(ROOT / "docs/setup.md", "xml")[0].replace("VERSION", VERSION)
    (folder / "pom.xml").write_text(
        "<project><modelVersion>4.0.0</modelVersion><groupId>x</groupId><artifactId>x</artifactId>"
        f"<version>1</version><dependencies>{dependency}</dependencies></project>"
    )
    maven(f"{PLUGIN}:copy-dependencies", cwd=folder)


def by_ivy(folder):
    """From the local repository, which Maven has filled."""
    maven(
        f"{PLUGIN}:copy", "-Dartifact=org.apache.ivy:ivy:2.5.3", "-DoutputDirectory=.", cwd=folder
    )
    local = (Path.home() / ".m2/repository").as_uri()
    (folder / "settings.xml").write_text(
        f'<ivysettings><caches defaultCacheDir="{folder}/cache" useOrigin="true"/>'
        '<settings defaultResolver="m2"/><resolvers>'
        f'<ibiblio name="m2" m2compatible="true" root="{local}"/></resolvers></ivysettings>'
    )
    options = f"-settings settings.xml -dependency org.cbr4j cbr4j {VERSION} -confs default -warn"
    pattern = "target/dependency/[artifact]-[revision](-[classifier]).[ext]"
    command = ["java", "-jar", "ivy-2.5.3.jar", *options.split(), "-retrieve", pattern]
    # Of two versions Ivy takes the later and Maven the nearer, so Maven fetches what Ivy misses.
    first = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    for missing in set(re.findall(r":: ([\w.-]+)#([\w.-]+);([\w.-]+)!", first.stdout)):
        maven(f"{PLUGIN}:get", f"-Dartifact={':'.join(missing)}", cwd=folder)
    subprocess.run(command, cwd=folder, check=True)


@pytest.mark.parametrize("resolve", [by_maven, by_ivy])
def test_a_project_outside_the_checkout_can_depend_on_it(resolve, installed, tmp_path):
    resolve(tmp_path)
    assert sum(jar.stat().st_size for jar in tmp_path.glob("target/dependency/*")) < 200e6
    (tmp_path / "Use.java").write_text(
        """
        class Use {
          public static void main(String[] arguments) {
            var h = org.cbr4j.operator.Operators.dense(org.nd4j.linalg.factory.Nd4j.eye(2).mul(2));
            var solver = org.cbr4j.solve.Solver.em().stopWhen(org.cbr4j.stop.Stop.cbr());
            var problem = org.cbr4j.solve.Problem.poisson(h, new double[] {6, 10});
            System.out.printf("%.0f", solver.solve(problem).solution().getDouble(1));
          }
        }
        """
    )
    command = ["java", "-cp", "target/dependency/*", "Use.java"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("5", "")
