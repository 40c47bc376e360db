"""Writes the licences of a folder of jars: licences.py JARS SPDX-JAR OUT."""

import json
import re
import sys
import zipfile
from pathlib import Path
from typing import NamedTuple

LIST = Path(__file__).with_name("licences.tsv")
PREFACE = """The libraries in each jar of the folder lib, with their licences and sources.
A jar's name gives its version, and its makers chose those of any further libraries in it.
You may replace any jar with another build of it.
A folder with a jar's name holds the licences and notices that the jar itself carries."""


class Library(NamedTuple):
    jars: str
    name: str
    licence: str
    source: str
    copyright: str = ""

    def terms(self) -> list[str]:
        return re.split(" WITH | AND ", self.licence)

    def entry(self) -> str:
        texts = " and ".join(f"texts/{term}.txt" for term in self.terms())
        lines = [self.name, self.copyright, f"Licence: {texts}", f"Source: {self.source}"]
        return "  " + "\n    ".join(filter(None, lines))


def copy_own_texts(jar: Path, folder: Path) -> None:
    with zipfile.ZipFile(jar) as archive:
        for name in archive.namelist():
            if re.fullmatch(r"(?i)(META-INF/)?(LICEN[CS]E|NOTICE)[^/]*", name):
                folder.mkdir(exist_ok=True)
                (folder / Path(name).name).write_bytes(archive.read(name))


def write(jars: Path, spdx: Path, out: Path) -> None:
    libraries = [Library(*line.split("\t")) for line in LIST.read_text().splitlines()[1:]]
    held = {
        jar: [each for each in libraries if re.fullmatch(each.jars, jar.stem)]
        for jar in sorted(jars.glob("*.jar"))
        if not jar.name.startswith("cbr4j-")
    }
    if unknown := [jar.name for jar in held if not held[jar]]:
        raise SystemExit(f"cbr: no licence is known of {', '.join(unknown)}: add it to {LIST}")
    (out / "texts").mkdir(parents=True)
    entries = [PREFACE]
    for jar, found in held.items():
        copy_own_texts(jar, out / jar.stem)
        entries.append("\n".join([jar.name, *(each.entry() for each in found)]))
    (out / "THIRD-PARTY.txt").write_text("\n\n".join(entries) + "\n", "utf-8")
    with zipfile.ZipFile(spdx) as archive:
        for term in {term for found in held.values() for each in found for term in each.terms()}:
            about = json.loads(archive.read(f"resources/stdlicenses/{term}.json"))
            text = about.get("licenseText") or about["licenseExceptionText"]
            (out / f"texts/{term}.txt").write_text(text, "utf-8")


if __name__ == "__main__":
    write(*map(Path, sys.argv[1:]))
