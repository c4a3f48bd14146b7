"""Awkward names, as other programs write them: read back as the model that was built, or refused."""

import subprocess

import pytest

from tests.support.daemon import saddle

ORDINARY = [
    ["buy_2024-01", "buy_2024-02", "new-york"],
    ["2030_wind", "2040wind", "3x"],
    ["2030-01", "2030-02", "1.5MW"],
    ["flow[a,b]", "flow(1,-2)", "f[a-b]"],
    ["a.b", "c,d", "e1"],
    ["Köln", "Łódź", "東京"],
    ["[k]", "(a,b)", ".5a"],
]
# In LP format these cannot be told from numbers and signs.
NUMERIC = [["12", "y", "z"], ["x", "1e5", "z"], ["x", "-n", "z"], ["x", "y", "-1a"]]

# Costs of 1 are written without a coefficient, and the third column has no entry of 1.
COSTS, ROWS, LOWER, UPPER = [1, 3, 2], [[1, 1, 0], [-1, 0, 2], [0, 1, 4]], [10, -3, 9], [8, 50, 60]


def relations(x):
    sums = (sum(a * v for a, v in zip(row, x, strict=True) if a) for row in ROWS)
    return [total >= lower for total, lower in zip(sums, LOWER, strict=True)]


def cost(x):
    return sum(c * v for c, v in zip(COSTS, x, strict=True))


def write_pulp(path, names):
    import pulp

    problem = pulp.LpProblem("plan")
    x = [pulp.LpVariable(name, 0, upper) for name, upper in zip(names, UPPER, strict=True)]
    problem += cost(x)
    for name, relation in zip(names, relations(x), strict=True):
        problem += relation, name
    (problem.writeLP if path.suffix == ".lp" else problem.writeMPS)(str(path))


def write_pyomo(path, names):
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.x = pyo.Var(names, bounds=lambda _, name: (0, UPPER[names.index(name)]))
    x = [model.x[name] for name in names]
    model.goal = pyo.Objective(expr=cost(x))
    model.rows = pyo.Constraint(names, rule=lambda _, name: relations(x)[names.index(name)])
    model.write(str(path), io_options={"symbolic_solver_labels": True})


def write_linopy(path, names):
    import linopy

    model = linopy.Model()
    x = [model.add_variables(0, upper, name=name) for name, upper in zip(names, UPPER, strict=True)]
    for name, relation in zip(names, relations(x), strict=True):
        model.add_constraints(relation, name=name)
    model.add_objective(cost(x))
    model.to_file(path, explicit_coordinate_names=True)


def write_highs(path, names):
    from tests.support.lp import quiet_highs

    highs = quiet_highs()
    x = [
        highs.addVariable(0, *each[:2], name=each[2])
        for each in zip(UPPER, COSTS, names, strict=True)
    ]
    for name, relation in zip(names, relations(x), strict=True):
        highs.addConstr(relation, name)
    highs.writeModel(str(path))


def write_scip(path, names):
    import pyscipopt

    model = pyscipopt.Model()
    x = [model.addVar(name, ub=upper) for name, upper in zip(names, UPPER, strict=True)]
    model.setObjective(cost(x))
    for name, relation in zip(names, relations(x), strict=True):
        model.addCons(relation, name)
    model.writeProblem(str(path), verbose=False)


def write_glpk(path, names):
    source = path.with_name("source.mps")
    write_highs(source, names)
    flag = "--wlp" if path.suffix == ".lp" else "--wfreemps"
    command = ["glpsol", "--freemps", source, "--check", flag, path]
    subprocess.run(command, check=True, capture_output=True)


def columns_of(model):
    """Each column's bound, cost and entries. Writers may rename and reorder both rows and columns."""
    starts, columns, values = (model["matrix"][key] for key in ("row_starts", "columns", "values"))
    entries = [set() for _ in model["objective"]]
    for row, lower in enumerate(model["row_lower"]):
        for k in range(starts[row], starts[row + 1]):
            entries[columns[k]].add((lower, values[k]))
    return sorted(zip(model["column_upper"], model["objective"], entries, strict=True))


BUILT = [
    (
        UPPER[j],
        COSTS[j],
        {(lower, row[j]) for lower, row in zip(LOWER, ROWS, strict=True) if row[j]},
    )
    for j in range(3)
]


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(
    "write", [write_pulp, write_pyomo, write_linopy, write_highs, write_scip, write_glpk]
)
def test_names_from_other_tools(shared_daemon, tmp_path, write, suffix):
    path = tmp_path / f"model.{suffix}"
    for names in ORDINARY + NUMERIC:
        write(path, names)
        done = saddle("solve", path, "--quiet")
        # linopy's files have no header.
        may_refuse = names in NUMERIC or (write is write_linopy and names[2][0] in "13.")
        if done.returncode == 2 and suffix == "lp" and may_refuse:
            assert b"MPS format" in done.stderr, names
            continue
        assert done.returncode == 0, (names, done.stderr)
        model = shared_daemon.get(shared_daemon.submit(path.read_bytes()), "model")
        assert columns_of(model) == BUILT and model["offset"] == 0, names
        assert write is not write_scip or sorted(model["column_names"]) == sorted(names)
