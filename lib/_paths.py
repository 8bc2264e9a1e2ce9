"""Where the notebooks and the data are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def bundled() -> Path:
    """The book that came with this package: inside it once installed, beside it in a checkout."""
    return _PACKAGE / "_book" if (_PACKAGE / "_book").is_dir() else _PACKAGE.parent


def working_copy() -> Path | None:
    """The copy of the book that holds the working directory, if there is one."""
    here = Path.cwd()
    for folder in (here, *here.parents):
        if (folder / "_toc.yml").is_file() and (folder / "book" / "1-growth").is_dir():
            return folder
    return None


def root() -> Path:
    """The book to read from: a reader's own copy, with their edits, before the bundled one."""
    return working_copy() or bundled()
