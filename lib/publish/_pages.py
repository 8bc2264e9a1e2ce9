"""Join a notebook to its run: as a file to store, and as the source of a page."""

import copy
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from lib.publish._files import BookError, Notebook, code_cells, read_notebook, tags
from lib.publish._runs import Run

GLUE = re.compile(r'<data value="(\w+)">(.*?)</data>', re.DOTALL)


def extras(notebook: Notebook, key: str) -> Iterator[Any]:
    """What `lib` attached to the outputs under ``key``, such as ``"claims"`` or ``"glue"``."""
    for cell in code_cells(notebook):
        for output in cell["outputs"]:
            if key in output.get("metadata", {}).get("book", {}):
                yield output["metadata"]["book"][key]


def executed(path: Path, run: Run) -> Notebook:
    """The notebook with the run's outputs, and the run's numbers in its prose."""
    notebook = read_notebook(path)
    notebook["metadata"].pop("widgets", None)
    if len(code_cells(notebook)) != len(run["cells"]):
        raise BookError(f"{path} was edited while it ran. Run the command again.")
    for cell, result in zip(code_cells(notebook), run["cells"], strict=True):
        cell.update(copy.deepcopy(result))
    values = {name: text for glued in extras(notebook, "glue") for name, text in glued.items()}

    def fill(match: re.Match[str]) -> str:
        if match[1] not in values:
            raise BookError(f"The text of {path} uses {match[1]!r}, which no glue() call provides.")
        return f'<data value="{match[1]}">{escape(values[match[1]], quote=False)}</data>'

    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = GLUE.sub(fill, cell["source"])
    return notebook


def _control(control: dict[str, Any], name: str) -> str:
    texts, start = [escape(text) for text in control["texts"]], control["start"]
    if control["kind"] == "slider":
        field = f'<input id="{name}" type="range" min="0" max="{len(texts) - 1}" value="{start}">'
        field += f'<span aria-hidden="true">{texts[start]}</span>'
    else:
        options = (
            f'<option value="{i}"{" selected" * (i == start)}>{text}</option>'
            for i, text in enumerate(texts)
        )
        field = f'<select id="{name}">{"".join(options)}</select>'
    label = f'<label for="{name}">{escape(control["label"])}</label>'
    return f'<div class="explorer-row">{label}{field}</div>'


def _explorer(grid: dict[str, Any], number: int, image: str) -> str:
    rows = "".join(_control(c, f"explorer-{number}-{i}") for i, c in enumerate(grid["controls"]))
    facts = {c["label"]: c["texts"][c["start"]] for c in grid["controls"]} | grid["opening"]
    caption = escape("; ".join(f"{name}: {text}" for name, text in facts.items()))
    others = escape("; ".join(grid["others"]))
    note = f'<p class="explorer-note">The notebook has more controls: {others}.</p>'
    return (
        f'<div class="explorer tex2jax_ignore" role="group" aria-label="Explorer {number + 1}">'
        f'<form autocomplete="off">{rows}<button type="reset">Reset</button></form>'
        f'<div class="explorer-live"></div>'
        f'<div class="explorer-still">{image}<p>{caption}</p></div>'
        f'{note if others else ""}<script type="text/plain">{grid["packed"]}</script></div>'
    )


def picture(output: dict[str, Any]) -> str:
    alt, png = escape(output["metadata"]["book"]["alt"]), output["data"]["image/png"]
    return f'<img class="book-figure" alt="{alt}" src="data:image/png;base64,{png}">'


def page(notebook: Notebook, run: Run) -> Notebook:
    """The executed notebook as the site shows it: live explorers, and no progress bars."""
    notebook = copy.deepcopy(notebook)
    for cell in code_cells(notebook):
        if "solution" in tags(cell):
            prompts = {"code_prompt_show": "Show a solution", "code_prompt_hide": "Hide it"}
            cell["metadata"].update(mystnb=prompts, tags=["solution", "hide-cell"])
        if "exercise" in tags(cell):  # "not answered yet" tells a reader of the site nothing
            cell["outputs"] = [o for o in cell["outputs"] if o["output_type"] != "execute_result"]
        kept = []
        for output in cell["outputs"]:
            extra = output.get("metadata", {}).get("book", {})
            if "alt" in extra:
                html = picture(output)
                if "explorer" in extra:
                    html = _explorer(run["grids"][extra["explorer"]], extra["explorer"], html)
                output.update(data={"text/html": html}, metadata={})
            if "glue" not in extra and "live" not in extra:
                kept.append(output)
        cell["outputs"] = kept
    return notebook
