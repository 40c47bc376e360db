"""End-to-end tests of what users touch: the launcher, real files, kernels and JupyterLab."""

import fcntl
import os
import subprocess

import psutil
import pytest
from support import CBR, ROOT, kill


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker runs all the tests that build in target or fill Maven's repository."""
    for item in items:
        if {"installed", "package"} & set(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group("maven"))


@pytest.fixture(scope="session", autouse=True)
def offline(tmp_path_factory):
    """No test downloads data, or touches the user's cache or Jupyter settings."""
    home = tmp_path_factory.mktemp("home")
    os.environ["CBR_OFFLINE"] = "1"
    for name in "CBR_CACHE", "JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR":
        os.environ[name] = str(home / name)
    subprocess.run([CBR, "--help"], check=True, capture_output=True)


@pytest.fixture(autouse=True)
def no_strays():
    """A kernel that a failed test leaves would take the cores from the next."""
    yield
    kill(psutil.Process().children(recursive=True))


@pytest.fixture(scope="session")
def installed():
    """The library in the local Maven repository, and its jars in target/lib."""
    subprocess.run(["mvn", "-B", "-q", "install", "-Dmaven.test.skip"], cwd=ROOT, check=True)


@pytest.fixture(scope="session")
def kernel(offline):
    """The kernel as ./cbr lab sets it up, with the sample in the cache."""
    with (ROOT / "target/kernel.lock").open("w") as lock:
        # The workers share one Python environment.
        fcntl.flock(lock, fcntl.LOCK_EX)
        subprocess.run([ROOT / "scripts/setup-kernel"], check=True)
