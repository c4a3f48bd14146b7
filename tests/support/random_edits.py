"""Seeded sequences of every edit, made on a dense copy of the model as well as on what is tested."""

import itertools

import numpy as np
import scipy.sparse as sp

import saddle
from tests.support.lp import Lp


class Walk:
    """Most bounds hold a hidden point, and the others make the model infeasible for a while.

    Each step gives the name of a Solver's method and its keywords. Rows and columns are in units
    that differ by up to 10 to the `spread`.
    """

    def __init__(self, seed, size=12, spread=0, named=False):
        self.rng, self.size, self.spread, self.named = (
            np.random.default_rng(seed),
            size,
            spread,
            named,
        )
        self.maximize, self.offset, self.A = bool(seed % 2), 0.0, np.zeros((0, 0))
        fields = ("lower", "upper", "unit", "name")
        self.rows = {field: np.zeros(0, object if field == "name" else float) for field in fields}
        self.columns = self.rows | {"c": np.zeros(0), "x": np.zeros(0)}
        self._serial = itertools.count()
        self.add_columns(size)
        self.add_rows(size // 2 + 1)

    def lp(self):
        rows, columns = self.rows, self.columns
        bounds = rows["lower"], rows["upper"], columns["lower"], columns["upper"]
        vectors = (vector.copy() for vector in (columns["c"], *bounds))
        return Lp(sp.csr_matrix(self.A), *vectors, self.offset, self.maximize)

    def model(self):
        lp, names = self.lp(), (list(each["name"]) for each in (self.rows, self.columns))
        bounds = lp.row_lower, lp.row_upper, lp.column_lower, lp.column_upper
        return saddle.Model(
            lp.c, lp.A, *bounds, lp.maximize, lp.offset, *(names if self.named else ())
        )

    def _whole(self, shape, density=1.0):
        return self.rng.integers(-4, 5, shape) * (self.rng.random(shape) < density) * 1.0

    def _units(self, count):
        return 2.0 ** np.round(3.32 * self.rng.uniform(-self.spread, self.spread, count) / 2)

    def _bounds(self, values, units, missed=0.03):
        rng, count = self.rng, len(values)
        values = values + 8 * units * self._whole(count, missed)
        below, above = units * rng.integers(0, 4, (2, count))
        lower = np.where(rng.random(count) < 0.85, values - below, -np.inf)
        return {"lower": lower, "upper": np.where(rng.random(count) < 0.8, values + above, np.inf)}

    def _some(self, lines, most=3):
        count = len(lines["name"])
        return self.rng.permutation(count)[: self.rng.integers(1, most + 1)]

    def _keys(self, lines, chosen):
        return list(lines["name"][chosen]) if self.named and self.rng.random() < 0.5 else chosen

    def _append(self, lines, count, **fields):
        names = [f"line{next(self._serial)}" for _ in range(count)]
        for field, values in (fields | {"name": np.array(names, object)}).items():
            lines[field] = np.concatenate([lines[field], values])
        return {"names": names} if self.named else {}

    def _matrix(self, block):
        return self.rng.choice([np.array, sp.csr_matrix, sp.coo_array])(block)

    def add_columns(self, count):
        units = self._units(count)
        x, c = units * self._whole(count, 0.2 if self.A.size else 1), self._whole(count) / units
        block = self._whole((len(self.A), count), 4 / self.size)
        block *= np.outer(self.rows["unit"], 1 / units)
        self.A, bounds = np.hstack([self.A, block]), self._bounds(x, units)
        names = self._append(self.columns, count, unit=units, x=x, c=c, **bounds)
        return "add_columns", {"A": self._matrix(block), "c": c, **bounds, **names}

    def add_rows(self, count):
        units = self._units(count)
        block = self._whole((count, self.A.shape[1]), 4 / self.size)
        block *= np.outer(units, 1 / self.columns["unit"])
        self.A, bounds = np.vstack([self.A, block]), self._bounds(block @ self.columns["x"], units)
        names = self._append(self.rows, count, unit=units, **bounds)
        return "add_rows", {"A": self._matrix(block), **bounds, **names}

    def delete(self, kind):
        lines = getattr(self, kind)
        chosen = self._some(lines)
        keys = self._keys(lines, chosen)
        setattr(self, kind, {field: np.delete(each, chosen) for field, each in lines.items()})
        self.A = np.delete(self.A, chosen, axis=int(kind == "columns"))
        return f"delete_{kind}", {kind: keys}

    def set_costs(self):
        chosen = self._some(self.columns, self.size)
        self.columns["c"][chosen] = values = self._whole(len(chosen)) / self.columns["unit"][chosen]
        return "set_costs", {"columns": self._keys(self.columns, chosen), "values": values}

    def set_bounds(self, kind, heals):
        lines = getattr(self, kind)
        chosen = np.arange(len(lines["name"])) if heals else self._some(lines)
        values = self.columns["x"] if kind == "columns" else self.A @ self.columns["x"]
        bounds = self._bounds(values[chosen], lines["unit"][chosen], 0 if heals else 0.1)
        if not heals and self.rng.random() < 0.3:
            del bounds[self.rng.choice(["lower", "upper"])]
        for side, numbers in bounds.items():
            lines[side][chosen] = numbers
        return f"set_{kind[:-1]}_bounds", {kind: self._keys(lines, chosen), **bounds}

    def set_coefficients(self):
        rows, columns = (self.rng.integers(count, size=3) for count in self.A.shape)
        values = self._whole(3, 0.8) * self.rows["unit"][rows] / self.columns["unit"][columns]
        self.A[rows, columns] = values
        keys = {"rows": self._keys(self.rows, rows), "columns": self._keys(self.columns, columns)}
        return "set_coefficients", keys | {"values": values}

    def set_objective(self):
        self.maximize, self.offset = bool(self.rng.integers(2)), float(self.rng.integers(-5, 6))
        return "set_objective", {"maximize": self.maximize, "offset": self.offset}

    def step(self):
        rng, (rows, columns) = self.rng, self.A.shape
        count = int(rng.integers(1, 4))
        steps = [
            (2 * (columns < 2 * self.size), lambda: self.add_columns(count)),
            (2 * (rows < self.size), lambda: self.add_rows(count)),
            (2 * (columns > 0), lambda: self.delete("columns")),
            (2 * (rows > 0), lambda: self.delete("rows")),
            (3, self.set_costs),
            (2, lambda: self.set_bounds("columns", heals=False)),
            (2, lambda: self.set_bounds("rows", heals=False)),
            (2, lambda: self.set_bounds("columns", heals=True)),
            (4, lambda: self.set_bounds("rows", heals=True)),
            (2 * (self.A.size > 0), self.set_coefficients),
            (0.5, self.set_objective),
        ]
        weights = np.array([weight for weight, _ in steps])
        return steps[rng.choice(len(steps), p=weights / weights.sum())][1]()
