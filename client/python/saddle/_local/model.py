"""Options and models in the library's memory."""

import ctypes as c
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from saddle._backend import Message
from saddle._local import library, structs
from saddle._local.library import Owned, call, checked, refusal, view
from saddle._names import Names
from saddle._problem import Problem

VECTORS = ("objective", "column_lower", "column_upper", "row_lower", "row_upper")


def encoded(text: str) -> bytes:
    if "\0" in text:
        raise refusal(f"{text!r} holds a NUL character")
    return text.encode()


def unchecked_options(settings: Message) -> Owned:
    options = Owned("options", checked("options_create"))
    for name, value in settings.items():
        text = str(value).lower() if isinstance(value, bool | np.bool_) else str(value)
        checked("options_set", options, encoded(name), encoded(text))
    return options


def options_of(settings: Message) -> Owned:
    options = unchecked_options(settings)
    checked("options_check", options)
    return options


def _texts(strings: int | None, first: int = 0) -> list[str]:
    text_at = library.load().saddle_strings_at
    return [text_at(strings, k).decode() for k in range(first, call("strings_count", strings))]


def _add_families(strings: int, names: Names) -> None:
    for name, axes, members in names.families:
        spans = (structs.Span * len(axes))(
            *(structs.Span(axis.packed, len(axis.packed)) for axis in axes)
        )
        family = structs.Family(encoded(name), len(axes), spans)
        if members is not None:
            members = np.ascontiguousarray(members, np.int64)
            family.member_count, family.members = len(members), members.ctypes.data
        checked("strings_add_family", strings, c.byref(family))


class NativeModel(Owned):
    def __init__(self, pointer: Any, kind: str | None = "model") -> None:
        super().__init__(kind, pointer)
        self._base: NativeModel | None = None
        self.fields = pointer.contents
        self._names: dict[str, Sequence[str]] = {}

    @property
    def rows(self) -> int:
        return self.fields.rows  # type: ignore[no-any-return]

    @property
    def columns(self) -> int:
        return self.fields.columns  # type: ignore[no-any-return]

    @staticmethod
    def of(problem: Problem) -> "NativeModel":
        """It has still to be finished."""
        matrix = problem.matrix
        model = NativeModel(checked("model_create", *matrix.shape, matrix.nnz))
        fields = model.fields
        fields.maximize, fields.offset = problem.maximize, problem.offset
        for name in VECTORS:
            model.vector(name)[:] = getattr(problem, name)
        view(fields.row_starts, model.rows + 1)[:] = matrix.indptr
        view(fields.entry_columns, matrix.nnz)[:] = matrix.indices[: matrix.nnz]
        view(fields.entry_values, matrix.nnz)[:] = matrix.data[: matrix.nnz]
        if problem.is_integer is not None:
            model.is_integer[:] = problem.is_integer
        model._add_texts("row_names", problem.row_names)
        model._add_texts("column_names", problem.column_names)
        return model

    @staticmethod
    def read(path: Path, options: Owned) -> "NativeModel":
        content = path.read_bytes()
        span = structs.Span(content, len(content))
        return NativeModel(checked("model_read", call("span_source", c.byref(span)), options, None))

    def _add_texts(self, field: str, texts: Sequence[str]) -> None:
        add, error = library.load().saddle_strings_add, structs.Error()
        strings = c.addressof(self.fields) + getattr(structs.Model, field).offset
        if isinstance(texts, Names):
            _add_families(strings, texts)
            self._names[field] = texts
            return
        for text in texts:
            if not add(strings, encoded(text), c.addressof(error)):
                raise error.exception()
        self._names[field] = list(map(str, texts))

    def finish(self, options: Owned | None = None) -> "NativeModel":
        checked("model_finish", self, options)
        return self

    def copy(self) -> "NativeModel":
        return NativeModel(checked("model_copy", self))

    def variant(self) -> "NativeModel":
        """A copy that shares the matrix and the names, so only its costs and bounds may change."""
        variant = NativeModel(checked("variant_create", self), "variant")
        variant._base, variant._names = self, self._names
        return variant

    def vector(self, name: str) -> NDArray[np.float64]:
        return view(
            getattr(self.fields, name), self.rows if name.startswith("row") else self.columns
        )

    @property
    def is_integer(self) -> NDArray[np.bool_]:
        return view(self.fields.is_integer, self.columns)

    @property
    def nonzeros(self) -> int:
        return int(self.fields.row_starts[self.rows])

    @property
    def warnings(self) -> list[str]:
        return _texts(self.fields.warnings)

    def _names_in(self, field: str) -> Sequence[str]:
        if field not in self._names:
            self._names[field] = _texts(getattr(self.fields, field))
        return self._names[field]

    @property
    def row_names(self) -> Sequence[str]:
        return self._names_in("row_names")

    @property
    def column_names(self) -> Sequence[str]:
        return self._names_in("column_names")

    def names_from(self, kind: str, first: int) -> list[str]:
        return _texts(getattr(self.fields, f"{kind}_names"), first)

    def name_of(self, kind: str, index: int) -> str:
        """`kind` is "row" or "column", here and below."""
        spare = c.create_string_buffer(structs.NUMBER_SIZE)
        return str(call(f"{kind}_name", self, index, spare).decode())

    def count_of(self, kind: str) -> int:
        return self.rows if kind == "row" else self.columns

    def match(self, kind: str, pattern: str) -> NDArray[np.int32]:
        lines = np.empty(self.count_of(kind), np.int32)
        return lines[
            : checked("model_match", self, kind == "row", encoded(pattern), lines.ctypes.data)
        ]
