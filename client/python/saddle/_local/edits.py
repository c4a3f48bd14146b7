"""A fork's edits and a repair's rules, which mean here what saddle.proto says that they mean."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from saddle._backend import Message
from saddle._http import SaddleError
from saddle._local.library import refusal
from saddle._local.model import NativeModel

CHOOSERS = ("name", "index", "pattern")
FIELDS = {"column": ("cost", "lower", "upper"), "row": ("lower", "upper")}
NULLS = {"lower": -np.inf, "upper": np.inf}


def _pick(
    model: NativeModel, kind: str, entry: Message, by_name: dict[str, list[int]]
) -> NDArray[Any]:
    if sum(key in entry for key in CHOOSERS) != 1:
        raise refusal("it needs either a name or an index, or else a pattern")
    if "pattern" in entry:
        return model.match(kind, entry["pattern"])
    if "index" in entry:
        if not 0 <= entry["index"] < model.count_of(kind):
            raise refusal(
                f"index {entry['index']} is not among the model's {model.count_of(kind)} {kind}s"
            )
        return np.array([entry["index"]])
    if not by_name:
        unnamed = (model.name_of(kind, index) for index in range(model.count_of(kind)))
        for index, name in enumerate(getattr(model, f"{kind}_names") or unnamed):
            by_name.setdefault(name, []).append(index)
    lines = by_name.get(entry["name"], [])
    if len(lines) > 1:
        raise refusal(f"several {kind}s are named '{entry['name']}'; give an index")
    if not lines:
        raise refusal(f"none of the model's {kind}s is named '{entry['name']}'")
    return np.array(lines)


def _picks(
    model: NativeModel, kind: str, entries: list[Message], keys: tuple[str, ...], prefix: str = ""
) -> Iterator[tuple[str, Message, NDArray[Any]]]:
    """Each entry, with its place and its lines."""
    by_name: dict[str, list[int]] = {}
    for position, entry in enumerate(entries):
        place = f"{prefix}{kind}s[{position}]"
        for key in entry.keys() - {*CHOOSERS, *keys}:
            raise refusal(f"{place}.{key} is an unknown field")
        try:
            lines = _pick(model, kind, entry, by_name)
        except SaddleError as error:
            raise refusal(f"{place}: {error}") from None
        yield place, entry, lines


def _numbers(model: NativeModel, kind: str, field: str) -> NDArray[np.float64]:
    return model.vector("objective" if field == "cost" else f"{kind}_{field}")


def _scale_or_set(
    model: NativeModel, kind: str, place: str, edit: Message, lines: NDArray[Any]
) -> None:
    field = edit.get("field", "cost" if kind == "column" else None)
    if field not in (*FIELDS[kind], "bounds", None):
        raise refusal(f"{place}.field must be {', '.join(FIELDS[kind])} or bounds, not '{field}'")
    if field is None and "value" in edit:
        lower, upper = (_numbers(model, kind, side)[lines] for side in NULLS)
        for line in lines[(lower != upper) & (np.isfinite(lower) == np.isfinite(upper))]:
            raise refusal(
                f"{place}: row '{model.name_of(kind, line)}' has no single right-hand side; give the field"
            )
    for part in (field,) if field in FIELDS[kind] else NULLS:
        numbers = _numbers(model, kind, part)
        finite = lines[np.isfinite(numbers[lines])]
        if "scale" in edit:
            numbers[finite] *= edit["scale"]
        else:
            numbers[finite if field is None else lines] = edit["value"]


def apply_edits(model: NativeModel, request: Message) -> None:
    for kind, fields in FIELDS.items():
        for place, edit, lines in _picks(
            model, kind, request[f"{kind}s"], (*fields, "scale", "value", "field")
        ):
            settings = {field: edit[field] for field in fields if field in edit}
            if bool(settings) + ("scale" in edit) + ("value" in edit) > 1:
                raise refusal(
                    f"{place} can have a scale, a value or new numbers, but only one of those"
                )
            if "scale" in edit or "value" in edit:
                _scale_or_set(model, kind, place, edit, lines)
            elif "field" in edit:
                raise refusal(f"{place} has a field, and so needs a scale or a value")
            for field, value in settings.items():
                _numbers(model, kind, field)[lines] = (
                    NULLS.get(field, np.nan) if value is None else value
                )


def repair_weights(model: NativeModel, rules: Message) -> NDArray[np.float64]:
    """A lower and an upper weight for each column, and then for each row."""
    for key in rules.keys() - {"columns", "rows"}:
        raise refusal(f"repair.{key} is an unknown field")
    weights = np.full((model.columns + model.rows, 2), np.inf if any(rules.values()) else 1.0)
    for kind, first in (("column", 0), ("row", model.columns)):
        for place, rule, lines in _picks(
            model, kind, rules.get(f"{kind}s", []), ("bound", "weight", "hold"), "repair."
        ):
            if rule.get("bound") not in (*NULLS, None):
                raise refusal(f"{place}.bound must be lower or upper, not '{rule['bound']}'")
            if not 0 <= rule.get("weight", 1) < np.inf:
                raise refusal(f"{place}.weight must be finite, and at least 0")
            for side, name in enumerate(NULLS):
                if rule.get("bound") in (name, None):
                    weights[first + lines, side] = (
                        np.inf if rule.get("hold") else rule.get("weight", 1)
                    )
    return weights
