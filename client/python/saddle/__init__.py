"""Solves linear programs, with or without integers, in this process or on a Saddle daemon.

`solve(model)` is the short way. A `Client` gives jobs that can be watched, forked and resumed.
SADDLE_URL and SADDLE_TOKEN name the daemon. A `Solver` changes a model and solves it again, in a loop.
"""

from saddle._client import Client, solve
from saddle._http import SaddleError
from saddle._job import Job, Sweep
from saddle._linprog import linprog
from saddle._milp import milp
from saddle._model import Model
from saddle._result import Result
from saddle._solver import Solver
from saddle._version import VERSION as __version__

__all__ = [
    "Client",
    "Job",
    "Model",
    "Result",
    "SaddleError",
    "Solver",
    "Sweep",
    "__version__",
    "linprog",
    "milp",
    "solve",
]
