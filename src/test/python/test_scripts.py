"""The scripts that get the tests' files, and that say what was skipped."""

import hashlib
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import licences
import pytest
from fetch import LIST, fetch
from skipped import summary
from support import real


def test_only_files_with_the_right_checksum_are_kept(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (tmp_path / "good").write_bytes(b"counts")
    checksum = hashlib.sha256(b"counts").hexdigest()
    rows = [f"a/one\t{checksum}\tgood", f"a/two\t{'0' * 64}\tgood", f"a/three\t{checksum}\tgone"]
    (tmp_path / "list").write_text("\n".join(rows))
    with HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        two, three = fetch(
            tmp_path / "data", tmp_path / "list", f"http://127.0.0.1:{server.server_port}"
        )
        server.shutdown()
    assert "checksum" in two and "404" in three
    assert [path.read_bytes() for path in tmp_path.glob("data/a/*")] == [b"counts"]


def test_the_list_is_of_the_files_that_the_tests_read():
    for line in LIST.read_text().splitlines()[1:]:
        name, checksum, _ = line.split("\t")
        assert hashlib.sha256(real(f"../{name}").read_bytes()).hexdigest() == checksum
    data = real("../stix").resolve().parent
    unread = set(data.glob("stix/measure/*"))
    for path in set(data.glob("stix/**/solo_*.fits")) - unread:
        assert f"\n{path.relative_to(data)}\t" in LIST.read_text()


def test_a_jar_of_unknown_licence_stops_the_package(tmp_path):
    for name in "gson-2.jar", "stranger-1.0.jar":
        zipfile.ZipFile(tmp_path / name, "w").close()
    with pytest.raises(SystemExit, match="of stranger-1.0.jar: add"):
        licences.write(tmp_path, tmp_path / "spdx.jar", tmp_path / "licences")


def test_skips_are_counted_by_their_cure(tmp_path):
    reasons = "d/../stix/a.fits is missing", "d/b.fits is missing", "Chromium is missing"
    cases = "".join(f'<testcase><skipped message="{why}"/></testcase>' for why in reasons)
    (tmp_path / "report").write_text(f"<testsuite>{cases}<testcase/></testsuite>")
    assert (
        summary([tmp_path / "report"])
        == "skipped: 2 need real files (./cbr fetch gets them); 1 need Chromium"
    )
