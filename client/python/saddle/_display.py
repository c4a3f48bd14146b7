"""A result as data frames, and as HTML for a notebook. Only the frames need pandas."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import numpy as np

SHOWN = 10


def require_pandas() -> Any:
    try:
        import pandas
    except ImportError as cause:
        raise ImportError("data frames need pandas: pip install pandas") from cause
    return pandas


def frame_of(data: dict[str, Any], labels: Any, names: Sequence[str], **optional: Any) -> Any:
    present = {name: values for name, values in optional.items() if len(values)}
    return require_pandas().DataFrame(
        data | present, index=(list(names) or None) if labels is None else labels
    )


def _table(caption: str, heads: Sequence[str], lines: Iterable[Sequence[Any]]) -> str:
    def row(tag: str, cells: Sequence[Any]) -> str:
        texts = (f"{cell:.8g}" if isinstance(cell, float) else escape(str(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = "".join(row("td", cells) for cells in lines)
    return f"<table><caption>{escape(caption)}</caption>{row('th', heads)}{body}</table>"


def _largest(kind: str, names: Sequence[str], quantity: str, values: Any) -> str:
    order = np.argsort(-np.abs(values), kind="stable")[:SHOWN]
    prefix = "x" if kind == "column" else "r"
    caption = (
        f"{kind}s" if len(values) <= SHOWN else f"the {SHOWN} largest of {len(values):,} {kind}s"
    )
    return _table(
        caption,
        (kind, quantity),
        ((names[k] if names else f"{prefix}{k}", values[k]) for k in order),
    )


def html_of(result: Any) -> str:
    summary = f"<b>{escape(result.status.replace('_', ' '))}</b>"
    if result.conflict:
        members = result.conflict["rows"] + result.conflict["columns"]
        lines = ((member["name"], member["text"]) for member in members[: 2 * SHOWN])
        tables = _table(f"a conflict of {len(members):,} bounds", ("name", "bound"), lines)
    elif "infeasible" in result.status:
        lines = ((entry["name"], float(entry["ray"])) for entry in result.unbounded_ray[:SHOWN])
        tables = _table("the ray", ("column", "direction"), lines) if result.unbounded_ray else ""
    elif not result.has_point and result.has_integers:
        tables = ""
    else:
        summary += (
            f", objective {result.primal_objective:.12g}{', at a vertex' if result.vertex else ''}"
        )
        tables = _largest("column", result.column_names, "value", result.x)
        tables += _largest("row", result.row_names, "dual", result.y)
    if result.has_integers and result.has_point:
        summary += f", with a gap of {result.mip_gap:.3%} after {result.nodes:,} nodes"
    summary += f"; {result.iterations:,} iterations in {result.solve_seconds:.3g} s"
    message = "" if result.vertex else f"<p>{escape(result.message)}</p>"
    return f'<p>{summary}</p>{message}<div style="display:flex;gap:2em;align-items:start">{tables}</div>'
