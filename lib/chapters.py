"""Borrow a chapter's model without running the chapter."""

import json
import linecache
import sys
from pathlib import Path
from types import ModuleType

from lib._paths import root

_requested: set[str] = set()
"""The names loaded in this process: a page is rebuilt when one of their models changes."""


def _notebooks(name: str, book: Path) -> list[Path]:
    found = sorted(book.glob("*/*.ipynb"))
    chosen = [
        path for path in found if name in (path.parent.name, f"{path.parent.name}/{path.stem}")
    ]
    if not chosen:
        folders = sorted({path.parent.name for path in found})
        raise ValueError(f"There is no chapter {name!r}; choose one of {folders}.")
    return chosen


def _model_cells(name: str, book: Path) -> list[tuple[str, str]]:
    """The place and the source of each cell tagged ``model``, in reading order."""
    cells = []
    for path in _notebooks(name, book):
        try:
            notebook = json.loads(path.read_text(encoding="utf-8"))
        except ValueError as error:
            raise ValueError(f"{path} is not a readable notebook: {error}") from None
        for number, cell in enumerate(notebook["cells"], 1):
            if cell["cell_type"] == "code" and "model" in cell["metadata"].get("tags", ()):
                place = f"{path.parent.name}/{path.name}, cell {number}"
                cells.append((place, "".join(cell["source"])))
    return cells


def load(name: str) -> ModuleType:
    """A namespace with the definitions in a folder's ``model`` cells, as last saved.

    ``load("3-siru")`` reads every notebook in the folder, in order of name, and
    ``load("3-siru/1-model")`` reads one.
    """
    cells = _model_cells(name, root() / "book")
    _requested.add(name)
    module = ModuleType(f"chapter {name}")
    sys.modules[module.__name__] = module  # dataclasses look their module up here
    for place, source in cells:
        linecache.cache[place] = (len(source), None, source.splitlines(keepends=True), place)
        exec(compile(source, place, "exec"), module.__dict__)
    return module
