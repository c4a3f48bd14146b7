"""Model files, through the library's readers and writers."""

import bz2
import gzip
import lzma
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import scipy.sparse

from saddle._backend import Message
from saddle._local.library import refusal, view, write_through
from saddle._local.model import VECTORS, NativeModel, options_of
from saddle._problem import Problem

FORMATS = (".mps", ".lp")  # in the order of enum saddle_format
COMPRESSORS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
READING_OPTIONS = {"relax_integrality", "sense"}


def fields_of(model: NativeModel) -> dict[str, Any]:
    """Copies of those of a Model, but for the names."""
    native, count = model.fields, model.nonzeros
    parts = (
        view(native.entry_values, count),
        view(native.entry_columns, count),
        view(native.row_starts, model.rows + 1),
    )
    return {
        "c": model.vector("objective").copy(),
        "A": scipy.sparse.csr_matrix(parts, shape=(model.rows, model.columns), copy=True),
        **{name: model.vector(name).copy() for name in VECTORS[1:]},
        "maximize": native.maximize,
        "offset": native.offset,
        "integrality": model.is_integer.astype(int) if model.is_integer.any() else None,
    }


def read_file(path: Path, options: Message) -> dict[str, Any]:
    """The fields of a Model. The reader's warnings become Python's."""
    for name in options.keys() - READING_OPTIONS:
        raise TypeError(f"reading a model takes relax_integrality and sense, but not {name}")
    if ".json" in path.suffixes:
        raise refusal(f"{path} is JSON, which only the daemon and the saddle command read")
    model = NativeModel.read(path, options_of(options))
    for warning in model.warnings:
        warnings.warn(f"{path}: {warning}", stacklevel=3)
    return fields_of(model) | {"row_names": model.row_names, "column_names": model.column_names}


def write_file(problem: Problem, path: Path) -> None:
    compressor = COMPRESSORS.get(path.suffix.lower())
    suffix = (Path(path.stem) if compressor else path).suffix.lower()
    if suffix not in FORMATS:
        raise ValueError(
            f"{path} must end in .mps or .lp, perhaps with .gz, .bz2 or .xz after that"
        )
    model = NativeModel.of(problem).finish()
    with (compressor or open)(path, "wb") as file:
        write_through(file.write, "model_write", model, FORMATS.index(suffix))
