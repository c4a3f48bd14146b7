"""Turns a Pyomo model or block into a Model."""

from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from saddle import Model
from saddle._assembly import distinct, rows_to_matrix

KNOWN_COMPONENTS = {
    *("Block", "Constraint", "Objective", "Suffix", "Var", "Param", "Expression", "Port"),
    *("Set", "RangeSet", "SetOf", "ContinuousSet", "BuildAction", "BuildCheck"),
}
# A discretisation of pyomo.dae turns these into variables and expressions.
CONTINUOUS_COMPONENTS = {"DerivativeVar", "Integral"}


def _refuse_unsupported(block: Any) -> None:
    if not block.is_constructed():
        raise RuntimeError(
            f"the model {block.name} is not constructed; call create_instance() and solve that"
        )
    for kind in sorted(ctype.__name__ for ctype in block.collect_ctypes(active=True)):
        if kind in CONTINUOUS_COMPONENTS:
            raise ValueError(f"the model has a {kind}; apply a discretisation of pyomo.dae first")
        if kind not in KNOWN_COMPONENTS:
            raise ValueError(
                f"{kind} components are not supported: Saddle solves only linear models"
            )


def _linear(expression: Any, owner: str) -> Any:
    terms = generate_standard_repn(expression, quadratic=False)
    if not terms.is_linear():
        raise ValueError(f"{owner} is not linear, and Saddle solves only linear models")
    return terms


def is_integer(variable: Any) -> bool:
    if not variable.is_integer() and not variable.is_continuous():
        raise ValueError(
            f"{variable.name} has the domain {variable.domain}, which is neither an interval nor its whole numbers"
        )
    return bool(variable.is_integer())


def translate(block: Any) -> tuple[Model, list[Any], list[Any]]:
    """The Model, with the variables and the constraints in its order."""
    _refuse_unsupported(block)
    objectives = list(block.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        raise ValueError("the model has more than one active objective")
    constraints = list(block.component_data_objects(pyo.Constraint, active=True))
    goal = _linear(objectives[0].expr if objectives else 0, "the objective")
    rows = [_linear(constraint.body, constraint.name) for constraint in constraints]
    variables = list({id(v): v for terms in [goal, *rows] for v in terms.linear_vars}.values())
    index = {id(variable): j for j, variable in enumerate(variables)}

    def entries(terms: Any) -> Any:
        return zip((index[id(v)] for v in terms.linear_vars), terms.linear_coefs, strict=True)

    def bounds(side: str) -> list[float | None]:
        pairs = (
            (getattr(c, side), terms.constant) for c, terms in zip(constraints, rows, strict=True)
        )
        return [None if bound is None else bound - constant for bound, constant in pairs]

    model = Model(
        rows_to_matrix([entries(goal)], len(variables)).toarray()[0],
        rows_to_matrix(map(entries, rows), len(variables)),
        bounds("lb"),
        bounds("ub"),
        [v.lb for v in variables],
        [v.ub for v in variables],
        bool(objectives) and objectives[0].sense == pyo.maximize,
        goal.constant,
        distinct(c.name for c in constraints),
        distinct(v.name for v in variables),
        list(map(is_integer, variables)),
    )
    return model, variables, constraints
