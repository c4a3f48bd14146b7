"""The rules of docs/architecture.md about what may depend on what."""

import ast
import graphlib
import re
import subprocess
from collections import defaultdict
from pathlib import Path

from tests.support.paths import BUILD, ROOT

# A folder may include only those on later lines.
LAYERS = [
    ["server", "client/mpi", "client/ampl"],
    ["server/api", "client/cli"],
    ["server/http", "server/jobs"],
    ["server/store", "engine"],
    ["server/support"],
    ["proto"],
    ["solver/solve", "solver/what_if"],
    ["solver/integer"],
    ["solver/integer/cuts", "solver/integer/heuristics"],
    ["solver/integer/node"],
    ["solver/integer/presolve"],
    ["solver/integer/propagation"],
    ["solver/live"],
    ["solver/first_order", "solver/barrier", "solver/simplex"],
    ["solver/first_order/methods"],
    ["solver/first_order/lagrangian"],
    ["solver/phase"],
    ["solver/verdict"],
    ["solver/presolve"],
    ["solver/ranks"],
    ["solver/linear/ldl", "solver/linear/lu"],
    ["solver/linear/dissection"],
    ["solver/linear"],
    ["solver/formats", "solver/generate"],
    ["solver/model"],
    ["solver/support"],
    ["solver"],
]
DEPTH = {folder: depth for depth, folders in enumerate(LAYERS) for folder in folders}
# The files of solver/ that know that a solve can have several processes, beside those of ranks/.
KNOW_OF_RANKS = {
    "saddle.h",
    *("solve/leader", "solve/follower", "solve/solver", "solve/options", "solve/live"),
    "solve/create",
    *("first_order/lagrangian/problem", "first_order/vector_archive", "verdict/user_matrix"),
    *("model/lp", "support/collective", "support/parallel", "support/options"),
}
SOURCES = sorted(
    path
    for top in ("solver", "proto", "engine", "server", "client/cli", "client/ampl", "client/mpi")
    for path in (ROOT / top).rglob("*.[ch]")
)


def folder_of(path):
    return str(path.parent.relative_to(ROOT))


def includes_of(path):
    names = re.findall(r'^#include "(.*)"', path.read_text(), re.M)
    candidates = (top / name for name in names for top in (ROOT, ROOT / "solver"))
    return [candidate for candidate in candidates if candidate.exists()]


def test_includes_point_one_way():
    upwards = [
        f"{path.relative_to(ROOT)} includes {header.relative_to(ROOT)}"
        for path in SOURCES
        for header in includes_of(path)
        if header.parent != path.parent and DEPTH[folder_of(header)] <= DEPTH[folder_of(path)]
    ]
    assert upwards == []


def test_only_the_public_header_lies_loose_in_the_solver():
    assert [path.name for path in SOURCES if folder_of(path) == "solver"] == ["saddle.h"]


def symbols_of(objects):
    """The file, name and kind of each global symbol."""
    command = ["nm", "-gPA", *objects]
    listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return re.findall(r"^(.*): (\S+) (\S)", listing, re.M)


def test_no_files_call_each_other_in_a_circle():
    for folder in DEPTH.keys() - {"solver"}:
        sources = [path for path in SOURCES if folder_of(path) == folder and path.suffix == ".c"]
        objects = (BUILD / "objects" / folder / f"{path.stem}.o" for path in sources)
        built = list(filter(Path.exists, objects))
        definers, needs = {}, defaultdict(set)
        for file, name, kind in symbols_of(built) if built else ():
            if kind == "U":
                needs[file].add(name)
            else:
                definers[name] = file
        assert definers or folder == "client/mpi", f"{folder} has not been built"
        callees = {
            file: {definers[n] for n in names if n in definers} for file, names in needs.items()
        }
        # This raises a CycleError that lists the files.
        graphlib.TopologicalSorter(callees).prepare()


def test_ranks_stay_in_their_room():
    aware = {
        str(path.relative_to(ROOT / "solver"))
        for path in SOURCES
        if folder_of(path).startswith("solver") and folder_of(path) != "solver/ranks"
        if re.search(r"\branks?\b|_ranks|ranks_|collective", path.read_text())
    }
    assert {name for name in aware if not {name, name[:-2]} & KNOW_OF_RANKS} == set()


def test_no_python_modules_import_each_other_in_a_circle():
    top = ROOT / "client/python"
    modules = {
        ".".join(path.relative_to(top).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (top / "saddle").rglob("*.py")
    }

    def imports_of(path):
        for node in ast.walk(ast.parse(path.read_text())):
            for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
                package = getattr(node, "module", None)
                name = f"{package}.{alias.name}" if package else alias.name
                yield name if name in modules else package

    graph = {name: set(imports_of(path)) & modules.keys() for name, path in modules.items()}
    assert "saddle._job" in graph["saddle._client"]
    graphlib.TopologicalSorter(graph).prepare()
