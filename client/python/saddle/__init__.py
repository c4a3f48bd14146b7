"""Solves linear programs on a Saddle daemon, found through SADDLE_URL and SADDLE_TOKEN.

With SADDLE_URL=local, or Client("local"), it solves them in this process.
"""

from saddle._client import Client
from saddle._http import SaddleError
from saddle._job import Job, Sweep
from saddle._linprog import linprog
from saddle._model import Model
from saddle._result import Result

__all__ = ["Client", "Job", "Model", "Result", "SaddleError", "Sweep", "linprog"]
