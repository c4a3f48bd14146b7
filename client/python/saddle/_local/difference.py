"""The library's differences, in the shape of the API's JSON."""

import math
from typing import Any

from saddle._backend import Message
from saddle._local.answer import Answer
from saddle._local.library import Owned, checked, refusal
from saddle._local.model import NativeModel

LARGEST_PAGE = 10000


def _finite(numbers: dict[str, float]) -> Message:
    return {name: value if math.isfinite(value) else None for name, value in numbers.items()}


def _texts(entry: Any, *fields: str) -> Message:
    texts = {field: getattr(entry, field) for field in ("kind", "name", "field", *fields)}
    return {field: text.decode() for field, text in texts.items() if text is not None}


def _change(delta: Any) -> Message:
    numbers = {"from": delta.before, "to": delta.after, "change": delta.after - delta.before}
    return _texts(delta, "column") | ({} if math.isnan(delta.before) else _finite(numbers))


def _family(family: Any) -> Message:
    numbers = {"from": family.before, "to": family.after, "moved": family.moved}
    return _texts(family) | {"changed": family.changed} | _finite(numbers)


def page_of(deltas: Any, offset: int, limit: int) -> Message:
    end = offset + limit
    return {
        "changes": [_change(deltas.each[k]) for k in range(deltas.count)[offset:end]],
        "total": deltas.count,
        "families": [_family(deltas.families[k]) for k in range(deltas.family_count)[offset:end]],
        "total_families": deltas.family_count,
    }


def difference_of(
    sides: list[tuple[NativeModel, Answer | None]], offset: int, limit: int
) -> Message:
    if offset < 0 or not 1 <= limit <= LARGEST_PAGE:
        raise refusal(f"offset must be at least 0, and limit 1 to {LARGEST_PAGE}", "bad_request")
    pointer = checked("difference_create", *sides[0], *sides[1])
    owner = Owned("difference", pointer)
    found = owner._as_parameter_.contents
    message = {"model": page_of(found.model, offset, limit)}
    if found.has_answer:
        message["answer"] = page_of(found.answer, offset, limit)
        message["objective"] = _change(found.objective)
    return message
