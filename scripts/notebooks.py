"""Runs notebooks on the cbr4j kernel. As a script, it stores the outputs of those named."""

import sys
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from trust import record


def execute(notebook: Any, folder: Path, kernel: str = "cbr4j") -> Any:
    """Runs every cell, in a folder, and raises on the first error."""
    NotebookClient(
        notebook,
        kernel_name=kernel,
        timeout=300,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(folder)}},
    ).execute()
    for cell in notebook.cells:
        # A finished progress bar leaves an empty display behind.
        if "outputs" in cell:
            cell.outputs = [o for o in cell.outputs if o.get("data", {}).get("text/html") != ""]
    return notebook


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        nbformat.write(execute(nbformat.read(path, as_version=4), path.parent), path)
        record(path)
        print(f"Stored {path}")
