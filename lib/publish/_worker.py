"""Execute one notebook in a fresh kernel: ``python -m lib.publish._worker NOTEBOOK RESULT``."""

import json
import re
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from lib.publish._files import BookError, Notebook, code_cells


def execute(path: Path, epilogue: str) -> Notebook:
    """The notebook with fresh outputs. ``epilogue`` runs last, in the same kernel."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(epilogue))
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=900,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    )
    try:
        client.execute()
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        raise BookError(re.sub(r"\x1b\[[0-9;]*m", "", str(error))) from None
    notebook.cells.pop()
    return dict(notebook)


def _main(path: Path, result: Path) -> None:
    epilogue = f"__import__('lib.publish._grid').publish._grid.export({str(result)!r})"
    try:
        cells = code_cells(execute(path, epilogue))
    except BookError as error:
        sys.exit(str(error))
    for cell in cells:
        for output in cell["outputs"]:  # the widgets died with their kernel; the stills remain
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    run = json.loads(result.read_text(encoding="utf-8"))
    run["cells"] = [{key: cell[key] for key in ("outputs", "execution_count")} for cell in cells]
    result.write_text(json.dumps(run), encoding="utf-8")


if __name__ == "__main__":
    _main(Path(sys.argv[1]), Path(sys.argv[2]))
