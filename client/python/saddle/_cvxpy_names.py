"""The names of the variables and the constraints in CVXPY's canonical form of a problem."""

from typing import Any

import numpy as np

from saddle._names import Axis, Family, Names


def _family(name: str, shape: tuple[int, ...]) -> Family:
    """CVXPY flattens an array with its first axis running fastest."""
    family = Family(name, [Axis(map(str, range(count))) for count in shape])
    order = np.arange(family.size).reshape(shape).ravel(order="F") if len(shape) > 1 else None
    return family._replace(members=order)


def names_of(canonical: Any, problem: Any) -> tuple[Names, Names]:
    """The rows' and the columns'. `problem` is the user's, or None.

    The canonical form keeps a constraint's id, and a variable's id or its name, depending on the
    version. A constraint without a label goes by its place in the problem's list. What CVXPY has
    added itself, for a variable's sign or for a function like abs, is "auxiliary" with a number.
    """
    given = {variable.id: variable.name() for variable in problem.variables()} if problem else {}
    for place, constraint in enumerate(problem.constraints if problem else ()):
        given[constraint.id] = getattr(constraint, "label", None) or f"constraint{place}"
    variables = sorted(canonical.variables, key=lambda each: canonical.var_id_to_col[each.id])
    for variable in variables:
        if variable.name() != f"var{variable.id}":
            given.setdefault(variable.id, variable.name())

    def names(parts: list[Any]) -> Names:
        return Names(
            _family(given.get(part.id, f"auxiliary{part.id}"), part.shape) for part in parts
        )

    return names(canonical.constraints), names(variables)
