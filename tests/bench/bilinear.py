"""The paper's bilinear study: min over x, max over y of y'(b - Ax), for a diagonal A."""

import numpy as np
import scipy.sparse as sp

from tests.support.daemon import solve
from tests.support.lp import Lp

CONDITION_NUMBERS = (8, 16, 32, 64, 128)


def diagonal_problem(condition):
    """Every singular value contributes alike to the first error, whatever the condition number."""
    diagonal = np.geomspace(1 / condition, 1, 8)
    b, free = np.ones(8), np.full(8, np.inf)
    return Lp(sp.diags(diagonal).tocsr(), np.zeros(8), b, b, -free, free)


def iterations(restart):
    """To a fixed accuracy. Without restarts it is the last iterate that gets there."""
    options = {"preset": "paper", "primal_weight": 1, "check_interval": 5, "restart": restart}
    results = [solve(diagonal_problem(k), **options) for k in CONDITION_NUMBERS]
    if any(result["status"] != "optimal" for result in results):
        raise RuntimeError("a bilinear problem was not solved")
    return [result["iterations"] for result in results]


def slope(counts):
    return float(np.polyfit(np.log(CONDITION_NUMBERS), np.log(counts), 1)[0])
