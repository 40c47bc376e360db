"""Downloads the real files that the tests read, into the folder named. Each has a checksum."""

import hashlib
import os
import sys
import urllib.request
from pathlib import Path

GITHUB = "https://raw.githubusercontent.com"
LIST = Path(__file__).with_name("test-data.tsv")


def fetch(folder: Path, listing: Path = LIST, server: str = GITHUB) -> list[str]:
    """Gets what the folder lacks, and returns a line for each file that could not be had."""
    failures = []
    for line in listing.read_text().splitlines():
        if line.startswith("#"):
            continue
        name, checksum, home = line.split("\t")
        target = folder / name
        if target.exists() and hashlib.sha256(target.read_bytes()).hexdigest() == checksum:
            continue
        try:
            with urllib.request.urlopen(f"{server}/{home}", timeout=30) as answer:
                content = answer.read()
            if hashlib.sha256(content).hexdigest() != checksum:
                raise OSError("its checksum is wrong")
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = target.with_name(target.name + ".part")
            draft.write_bytes(content)
            draft.replace(target)
        except OSError as error:
            failures.append(f"cbr: cannot get {name}: {error}")
    return failures


if __name__ == "__main__":
    if os.environ.get("CBR_OFFLINE", "").lower() not in ("", "0", "false", "no", "off"):
        raise SystemExit("cbr: downloads are off (CBR_OFFLINE)")
    if failed := fetch(Path(sys.argv[1])):
        raise SystemExit("\n".join(failed))
    print(f"cbr: the tests' real files are in {sys.argv[1]}")
