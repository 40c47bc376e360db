"""Has Jupyter trust the notebooks that are as we stored them, so that their sliders work."""

import hashlib
import sys
from pathlib import Path

import nbformat
from nbformat.sign import NotebookNotary

LIST = ".checksums"


def checksum(path: Path) -> str:
    return f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}"


def record(path: Path) -> None:
    """Lists a notebook as ours, as it is now."""
    listing = path.with_name(LIST)
    lines = listing.read_text().splitlines() if listing.exists() else []
    by_name = {line.split("  ", 1)[1]: line for line in [*lines, checksum(path)]}
    listing.write_text("".join(by_name[name] + "\n" for name in sorted(by_name)))


def trust(folder: Path) -> None:
    ours = (folder / LIST).read_text().splitlines()
    notary = NotebookNotary()
    for path in folder.glob("*.ipynb"):
        if checksum(path) in ours:
            notary.sign(nbformat.read(path, as_version=4))
    notary.store.close()


if __name__ == "__main__":
    trust(Path(sys.argv[1]))
