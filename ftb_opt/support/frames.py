"""Tables for pandas and for notebooks."""

import html
import importlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ftb_opt.support.text import counted, figure, label_text, printable

MOST_ROWS_SHOWN = 50
_MOST_COLUMNS_SHOWN = 30


def optional(module: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}: pip install {package}", name=package) from None


def data_frame(data: Any) -> Any:
    return optional("pandas", "to_frame").DataFrame(data)


def by_column(records: Sequence[Mapping[Any, Any]]) -> dict[Any, list[Any]]:
    return {name: [record.get(name) for record in records] for name in (records[0] if records else ())}


def html_table(lines: Iterable[str], columns: Mapping[Any, Sequence[Any]], total: int | None = None) -> str:
    """Some sentences and then a table, which says what it leaves out. With a `total`, it need have only the first rows.

    Users' text stays text. The classes keep a notebook from setting what stands between two dollar signs as a formula.
    """
    filled = [name for name, cells in columns.items() if any(cell is not None for cell in cells)]
    names, total = filled[:_MOST_COLUMNS_SHOWN], max(map(len, columns.values()), default=0) if total is None else total
    rows = zip(*(columns[name][:MOST_ROWS_SHOWN] for name in names), strict=True)
    head = "".join(f"<th>{html.escape(label_text(name))}</th>" for name in names)
    body = "".join("<tr>" + "".join(f"<td>{html.escape(_shown(cell))}</td>" for cell in row) + "</tr>" for row in rows)
    parts = [f"<p>{html.escape(printable(line))}</p>" for line in lines]
    parts += [f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"] * bool(names)
    for noun, more in (("row", total - MOST_ROWS_SHOWN), ("column", len(filled) - _MOST_COLUMNS_SHOWN)):
        if more > 0:
            parts.append(f"<p>and {counted(more, f'more {noun}')}, which to_frame() has</p>")
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _shown(cell: Any) -> str:
    return "" if cell is None else label_text(cell) if isinstance(cell, tuple) else figure(cell)
