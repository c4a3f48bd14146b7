"""Models with integer columns, their check, and their optima by HiGHS. It shares no code with the solver."""

from dataclasses import dataclass, replace

import numpy as np

import saddle
from tests.support.lp import VECTORS, Lp, quiet_highs, read, to_highs


@dataclass
class Mip(Lp):
    is_integer: np.ndarray = None

    def to_json(self):
        return super().to_json() | {"integer_columns": np.flatnonzero(self.is_integer).tolist()}

    def to_model(self):
        vectors = {name: getattr(self, name) for name in VECTORS}
        return saddle.Model(
            A=self.A,
            **vectors,
            maximize=self.maximize,
            offset=self.offset,
            integrality=self.is_integer,
        )

    def objective(self, x):
        return float(self.c @ x + self.offset)

    def fixed_at(self, x):
        """The LP that is left when the integers are as in `x`."""
        lower, upper = (
            np.where(self.is_integer, np.round(x), b)
            for b in (self.column_lower, self.column_upper)
        )
        return Lp(
            self.A, self.c, self.row_lower, self.row_upper, lower, upper, self.offset, self.maximize
        )


def read_mip(path):
    highs = quiet_highs()
    highs.readModel(str(path))
    marks = np.array([int(kind) == 1 for kind in highs.getLp().integrality_])
    return Mip(**vars(read(path)), is_integer=marks)


def fault_of(mip, x):
    """What keeps `x` from being a solution, or None."""
    x = np.asarray(x, dtype=float)
    activity, terms = mip.A @ x, abs(mip.A) @ abs(x)
    missed = abs(activity - np.clip(activity, mip.row_lower, mip.row_upper)) > 1e-7 + 1e-11 * terms
    faults = {
        "column is not whole": mip.is_integer & (x != np.round(x)),
        "column is outside its bounds": ~((mip.column_lower <= x) & (x <= mip.column_upper)),
        "row is missed": missed,
    }
    return next(
        (f"{np.flatnonzero(at)[0]}: the {what}" for what, at in faults.items() if at.any()), None
    )


def shuffled(mip, seed):
    """The same model with its rows and columns in a random order."""
    random = np.random.default_rng(seed)
    rows, columns = (random.permutation(size) for size in mip.A.shape)
    vectors = {
        name: getattr(mip, name)[rows if name.startswith("row") else columns]
        for name in (*VECTORS, "is_integer")
    }
    return replace(mip, A=mip.A.tocsr()[rows][:, columns], **vectors)


def highs_for(mip, **options):
    """A HiGHS instance that holds the model."""
    import highspy

    highs, columns = to_highs(mip), np.flatnonzero(mip.is_integer)
    highs.changeColsIntegrality(
        len(columns), columns, [highspy.HighsVarType.kInteger] * len(columns)
    )
    for name, value in options.items():
        highs.setOptionValue(name, value)
    return highs


def highs_search(mip, **options):
    """A HiGHS instance that has searched."""
    highs = highs_for(mip, **options)
    highs.run()
    return highs


def completed(mip, x):
    """The best solution with the integers of `x`, or None. HiGHS's own may lean on its tolerances."""
    highs = to_highs(mip.fixed_at(np.asarray(x)))
    highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
    highs.run()
    if highs.getModelStatus().name != "kOptimal":
        return None
    point = np.clip(highs.getSolution().col_value, mip.column_lower, mip.column_upper)
    point = np.where(mip.is_integer, np.round(point), point)
    return None if fault_of(mip, point) else point


def highs_solution(mip, **options):
    """A checked solution, which is optimal unless HiGHS errs, or None if it has found none."""
    highs = highs_search(mip, **({"mip_rel_gap": 0.0, "mip_abs_gap": 0.0} | options))
    has_point = int(highs.getInfo().primal_solution_status) == 2
    return completed(mip, highs.getSolution().col_value) if has_point else None


def relaxation_is_unbounded(mip):
    """Whether some direction improves the objective and meets no bound."""

    def cone(bounds, far):
        return np.where(np.isfinite(bounds), 0.0, far)

    bounds = (
        cone(mip.row_lower, -np.inf),
        cone(mip.row_upper, np.inf),
        cone(mip.column_lower, -1),
        cone(mip.column_upper, 1),
    )
    highs = to_highs(Lp(mip.A, mip.sense * mip.c, *bounds))
    highs.run()
    return highs.getObjectiveValue() < -1e-7


def without_costs(mip):
    return replace(mip, c=np.zeros_like(mip.c))
