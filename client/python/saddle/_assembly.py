"""Builds a Model from a modelling tool's rows."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import scipy.sparse

SEARCH_OPTIONS = {
    "mip_rel_gap": "mip_gap",
    "mip_abs_gap": "mip_absolute_gap",
    "mip_max_nodes": "node_limit",
}


def rows_to_matrix(rows: Iterable[Iterable[tuple[int, float]]], columns: int) -> Any:
    """Each row is pairs of a column's index and its coefficient."""
    starts, indices, values = [0], [], []
    for row in rows:
        for index, value in row:
            indices.append(index)
            values.append(value)
        starts.append(len(indices))
    return scipy.sparse.csr_matrix(
        (values, indices, starts), shape=(len(starts) - 1, columns), dtype=float
    )


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number after each repeat. The tools tell things apart without names."""
    names = list(names)
    given, taken, result = set(names), set(), []
    repeats: Counter[str] = Counter()
    for name in names:
        candidate = name
        while candidate in taken or (candidate != name and candidate in given):
            repeats[name] += 1
            candidate = f"{name}#{repeats[name] + 1}"
        taken.add(candidate)
        result.append(candidate)
    return result


def options_from_words(words: Iterable[str]) -> dict[str, str]:
    """Options that a tool holds as text, each "name=value" or "name value"."""
    pairs = (word.strip().lstrip("-").replace("=", " ", 1).partition(" ") for word in words)
    return {name: value.strip() for name, _, value in pairs}


def with_own_names(options: dict[str, Any]) -> dict[str, Any]:
    """Where a tool passes options on as they are, its users know those of a search by HiGHS's names."""
    return {SEARCH_OPTIONS.get(name, name): value for name, value in options.items()}
