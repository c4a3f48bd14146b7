"""Solves linear programs on a Saddle daemon, found through SADDLE_URL and SADDLE_TOKEN."""

from saddle._client import Client, Job
from saddle._http import SaddleError
from saddle._linprog import linprog
from saddle._model import Model
from saddle._result import Result

__all__ = ["Client", "Job", "Model", "Result", "SaddleError", "linprog"]
