"""The MPS basis format, for tools that keep a basis in a file."""

from collections.abc import Sequence
from pathlib import Path

BOUNDS = {"U": "upper", "L": "lower"}


def write_basis(
    path: Path,
    columns: Sequence[str],
    rows: Sequence[str],
    column_status: Sequence[str],
    row_status: Sequence[str],
) -> None:
    """Each basic column is paired with a nonbasic row. The rest are basic rows and lower columns."""
    nonbasic = (
        (name, status) for name, status in zip(rows, row_status, strict=True) if status != "basic"
    )
    lines = ["NAME"]
    for name, status in zip(columns, column_status, strict=True):
        if status == "basic":
            row, side = next(nonbasic)
            lines.append(f" X{'U' if side == 'upper' else 'L'} {name:8}  {row}")
        elif status == "upper":
            # Clp passes over a record that has no second name.
            lines.append(f" UL {name:8}  0")
    path.write_text("\n".join([*lines, "ENDATA", ""]))


def read_basis(
    path: Path, columns: Sequence[str], rows: Sequence[str]
) -> tuple[list[str], list[str]]:
    """Names that the model lacks are passed over, so that a basis can start a model that has changed."""
    named: dict[str, str] = {}
    for number, line in enumerate(path.read_text().splitlines(), 1):
        key, *names = line.split() or ["*"]
        if key in ("XU", "XL") and len(names) >= 2:
            named |= {names[0]: "basic", names[1]: BOUNDS[key[1]]}
        elif key in ("UL", "LL", "BS") and names:
            # Clp writes BS for a column that is off its bounds, and yet is paired with no row.
            named[names[0]] = BOUNDS.get(key[0], "lower")
        elif key == "ENDATA":
            break
        elif key != "NAME" and not key.startswith("*"):
            raise ValueError(f"{path}, line {number}: {line[:60]!r} is not in the MPS basis format")
    else:
        raise ValueError(f"{path} ends without ENDATA")
    if named and named.keys().isdisjoint([*columns, *rows]):
        raise ValueError(f"{path} names none of the model's rows and columns")
    return [named.get(name, "lower") for name in columns], [
        named.get(name, "basic") for name in rows
    ]
