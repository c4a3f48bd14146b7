"""A Solver whose rows and columns go by a modelling tool's own objects.

A tool reports its changes one at a time, and replaces a line by removing and adding it. So they are
gathered here, and reach the Solver in a few arrays when it is next solved. A line that has been
removed and added again keeps its place, and so its status in the basis.
"""

from typing import Any, NamedTuple

from saddle._assembly import rows_to_matrix
from saddle._model import Model
from saddle._names import printable
from saddle._result import Result
from saddle._solver import Solver


class Line(NamedTuple):
    """`owner` has the name. `terms` has a row's coefficients, by the keys of their columns."""

    owner: Any
    lower: float | None
    upper: float | None
    terms: dict[Any, float]
    is_integer: bool = False


class Lines:
    def __init__(self) -> None:
        self.indices: dict[Any, int] = {}
        self.held: dict[Any, Line] = {}
        self._news: dict[Any, Line | None] = {}

    def put(self, key: Any, line: Line) -> None:
        self._news[key] = line

    def drop(self, key: Any) -> None:
        self._news[key] = None

    def news(self) -> tuple[list[Any], dict[Any, Line], dict[Any, Line]]:
        """The keys of the lines that are gone, and the lines that have changed and that are new."""
        gone = [key for key, line in self._news.items() if line is None and key in self.held]
        lines = {key: line for key, line in self._news.items() if line is not None}
        changed = {
            k: line for k, line in lines.items() if k in self.held and line[1:] != self.held[k][1:]
        }
        return gone, changed, {key: line for key, line in lines.items() if key not in self.held}

    def note_deleted(self, keys: list[Any]) -> None:
        for key in keys:
            del self.held[key]
        self.indices = {key: index for index, key in enumerate(self.held)}

    def note_held(self, lines: dict[Any, Line]) -> None:
        for key, line in lines.items():
            self.indices.setdefault(key, len(self.held))
            self.held[key] = line

    def forget_news(self) -> None:
        self._news = {}


def _bounds(lines: dict[Any, Line]) -> dict[str, Any]:
    return {side: [getattr(line, side) for line in lines.values()] for side in ("lower", "upper")}


class KeyedSolver:
    """If the Solver refuses a change, that and those after it are tried again at the next solve."""

    def __init__(self) -> None:
        self.rows, self.columns = Lines(), Lines()
        self.costs: dict[Any, float] = {}
        self.maximize, self.offset = False, 0.0
        self._held_costs: dict[Any, float] = {}
        self._solver = Solver(Model([]))

    def _update_coefficients(self, changed: dict[Any, Line]) -> None:
        columns = self.columns.indices
        entries = [
            (self.rows.indices[key], columns[column], line.terms.get(column, 0.0))
            for key, line in changed.items()
            for column in line.terms.keys() | self.rows.held[key].terms.keys()
            if line.terms.get(column) != self.rows.held[key].terms.get(column)
        ]
        if entries:
            self._solver.set_coefficients(*map(list, zip(*entries, strict=True)))

    def _update_integrality(self, changed: dict[Any, Line]) -> None:
        marks = {
            self.columns.indices[key]: line.is_integer
            for key, line in changed.items()
            if line.is_integer != self.columns.held[key].is_integer
        }
        if marks:
            self._solver.set_integrality(list(marks), list(marks.values()))

    def _forget_columns(self, keys: set[Any]) -> None:
        """A deleted column takes its numbers along, so they must be sent again if it returns."""
        for held in self._held_costs, *(row.terms for row in self.rows.held.values()):
            for key in keys.intersection(held):
                del held[key]

    def _update(self, kind: str, lines: Lines) -> None:
        gone, changed, new = lines.news()
        if gone:
            getattr(self._solver, f"delete_{kind}s")([lines.indices[key] for key in gone])
            lines.note_deleted(gone)
            if kind == "column":
                self._forget_columns(set(gone))
        if changed:
            if kind == "row":
                self._update_coefficients(changed)
            else:
                self._update_integrality(changed)
            indices = [lines.indices[key] for key in changed]
            getattr(self._solver, f"set_{kind}_bounds")(indices, **_bounds(changed))
            lines.note_held(changed)
        if new:
            indices_of = self.columns.indices
            terms = (((indices_of[k], v) for k, v in line.terms.items()) for line in new.values())
            matrix = rows_to_matrix(terms, len(indices_of)) if kind == "row" else None
            names = [printable(line.owner.name) for line in new.values()]
            marks = [line.is_integer for line in new.values()]
            keywords = _bounds(new) | ({"integrality": marks} if any(marks) else {})
            getattr(self._solver, f"add_{kind}s")(matrix, names=names, **keywords)
            lines.note_held(new)
        lines.forget_news()

    def _update_objective(self) -> None:
        indices, held = self.columns.indices, self._held_costs
        keys = [
            key for key in self.costs.keys() | held.keys() if self.costs.get(key) != held.get(key)
        ]
        if keys:
            self._solver.set_costs(
                [indices[k] for k in keys], [self.costs.get(k, 0.0) for k in keys]
            )
        self._held_costs = dict(self.costs)
        self._solver.set_objective(maximize=self.maximize, offset=self.offset)

    def solve(self, **options: Any) -> Result:
        self._update("column", self.columns)
        self._update("row", self.rows)
        self._update_objective()
        return self._solver.solve(**options)
