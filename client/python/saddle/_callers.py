"""Finds what a modelling tool knows and does not tell its solvers, such as the model's name."""

import inspect
from collections.abc import Callable
from typing import Any

FRAMES_SEARCHED = 20


def held_by_caller(test: Callable[[Any], bool]) -> Any:
    """The nearest argument or variable of a calling function that passes `test`, or None."""
    frame = inspect.currentframe()
    for _ in range(FRAMES_SEARCHED):
        frame = frame.f_back if frame else None
        for value in list(frame.f_locals.values()) if frame else ():
            if test(value):
                return value
    return None
