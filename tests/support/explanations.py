"""Judges conflicts, repairs and ranges with HiGHS, SciPy and fractions, sharing no code with the solver."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from tests.support import rational
from tests.support.basis_checker import vertex_of
from tests.support.lp import VECTORS, Lp, to_highs


def _status(lp):
    highs = to_highs(lp)
    highs.run()
    return highs.getModelStatus().name


def members_of(conflict):
    return [
        (kind, member["index"], member["bound"])
        for kind in ("row", "column")
        for member in conflict[f"{kind}s"]
    ]


def with_only(lp, members):
    """The LP without costs, and without any bound but these. Other rows and columns are left out."""
    rows = sorted({index for kind, index, _ in members if kind == "row"})
    columns = sorted(
        {*lp.A[rows].indices, *(index for kind, index, _ in members if kind == "column")}
    )
    bounds = {}
    for kind, kept in (("row", rows), ("column", columns)):
        for side, free in (("lower", -np.inf), ("upper", np.inf)):
            own = {index for each, index, bound in members if (each, bound) == (kind, side)}
            bounds[f"{kind}_{side}"] = np.where(
                [k in own for k in kept], getattr(lp, f"{kind}_{side}")[kept], free
            )
    return Lp(lp.A[rows][:, columns], np.zeros(len(columns)), **bounds)


def _is_feasible(lp):
    if lp.A.shape[1] == 0:
        return bool(np.all(lp.row_lower <= 0) and np.all(lp.row_upper >= 0))
    return {"kOptimal": True, "kInfeasible": False}.get(_status(lp))


def is_minimal_conflict(lp, conflict, most_tests=None):
    members = members_of(conflict)
    step = max(1, len(members) // (most_tests or len(members)))
    return _is_feasible(with_only(lp, members)) is False and all(
        _is_feasible(with_only(lp, members[:k] + members[k + 1 :]))
        for k in range(0, len(members), step)
    )


def is_exactly_minimal(lp, conflict):
    def is_feasible(members):
        return rational.Tableau(with_only(lp, members)).find_feasible_point()

    members = members_of(conflict)
    fewer = (members[:k] + members[k + 1 :] for k in range(len(members)))
    return not is_feasible(members) and all(map(is_feasible, fewer))


def elastic_forms(lp):
    """The LP in which every bound may move: with the sum of the moves as its objective, and with its own."""
    rows, columns = lp.A.shape
    count = rows + columns
    give, endless = sp.identity(count), np.full(2 * count, np.inf)
    lower = np.append(lp.row_lower, lp.column_lower)
    upper = np.append(lp.row_upper, lp.column_upper)
    # Between two bounds that cross, the moves add up to their distance.
    first = Lp(
        sp.hstack([sp.vstack([lp.A, sp.identity(columns)]), give, -give], format="csr"),
        np.append(np.zeros(columns), np.ones(2 * count)),
        np.minimum(lower, upper),
        np.maximum(lower, upper),
        np.append(-endless[:columns], np.zeros(2 * count)),
        np.append(endless[:columns], endless),
        np.maximum(lower - upper, 0).sum(),
    )
    own = np.append(lp.c, np.zeros(2 * count))
    return first, replace(first, c=own, offset=lp.offset, maximize=lp.maximize)


def least_change(lp):
    """The least sum of moves of bounds, and the best objective among those, or None if it is unbounded."""
    total, best = rational.settle_in_turn(*elastic_forms(lp))
    return total, best.objective


def after_repair(lp, changes, result):
    """The result gives the names, where there are any."""
    bounds = {name: getattr(lp, name).copy() for name in VECTORS[1:]}
    for change in changes:
        kind, name = change["kind"], change["name"]
        names = result[f"{kind}_names"]
        index = names.index(name) if names else int(name[1:])
        bounds[f"{kind}_{change['field']}"][index] = change["to"]
    return replace(lp, **bounds)


def _moved(lp, entry, value):
    names = {"cost": ["c"], "bounds": ["row_lower", "row_upper"]}.get(
        entry["field"], [f"row_{entry['field']}"]
    )
    changed = {name: getattr(lp, name).copy() for name in names}
    for values in changed.values():
        values[entry["index"]] = value
    return replace(lp, **changed)


def wrong_ends(lp, result, entry):
    """The ends of a range at which the basis is not optimal just inside, or still is just outside."""

    def violation(value):
        vertex = vertex_of(_moved(lp, entry, value), result["column_status"], result["row_status"])
        return vertex.dual if entry["field"] == "cost" else vertex.primal

    wrong, own = [], violation(entry["value"])
    for name, outwards in (("from", -1), ("to", 1)):
        end = entry[name]
        if end is None or np.isinf(end):
            inside, outside = entry["value"] + outwards * 100 * (1 + abs(entry["value"])), None
        else:
            inside, outside = (
                end + 1e-3 * (entry["value"] - end),
                end + outwards * 1e-2 * (1 + abs(end)),
            )
        if violation(inside) > own + 1e-7 or (outside is not None and violation(outside) <= own):
            wrong.append(name)
    return wrong


def with_contradiction(lp, x, seed=0):
    """An infeasible copy: a new row asks that a few rows' sum be more than they allow.

    Presolve cannot see that from any one row, since they share columns and lie at their bounds in `x`.
    """
    rng = np.random.default_rng(seed)
    tight = np.flatnonzero(
        np.isfinite(lp.row_upper) & np.isclose(lp.A @ x, lp.row_upper) & (lp.A.getnnz(axis=1) > 1)
    )
    chosen, by_column = [rng.choice(tight)], lp.A.tocsc()
    while len(chosen) < 12:
        near = np.setdiff1d(
            np.intersect1d(by_column[:, lp.A[chosen].indices].indices, tight), chosen
        )
        chosen.append(rng.choice(near if len(near) else np.setdiff1d(tight, chosen)))
    total = lp.row_upper[chosen].sum()
    return replace(
        lp,
        A=sp.vstack([lp.A, sp.csr_matrix(lp.A[chosen].sum(axis=0))], format="csr"),
        row_lower=np.append(lp.row_lower, total + 1 + 0.01 * abs(total)),
        row_upper=np.append(lp.row_upper, np.inf),
    )
