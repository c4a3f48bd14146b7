"""Runs one of HiGHS's algorithms on one thread, in a process of its own.

Usage: python -m tests.bench.highs_run MODEL.npz ALGORITHM CROSSOVER SECONDS
Prints the seconds and, if it ends as optimal, the objective, which is infinite for an infeasible
model. The clock does not cover reading.
"""

import json
import math
import sys
import time

from tests.support.lp import Lp, to_highs

if __name__ == "__main__":
    model, algorithm, crossover, limit = sys.argv[1:]
    highs = to_highs(Lp.load(model))
    options = {"solver": algorithm, "run_crossover": crossover, "time_limit": float(limit)}
    for name, value in (options | {"threads": 1}).items():
        if highs.setOptionValue(name, value).name != "kOk":
            raise ValueError(f"HiGHS refuses {name}={value}")
    start = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - start
    # Without crossover, HiGHS says "unknown" of some good points. Their objective decides.
    ends = ("kOptimal", "kUnknown") if crossover == "off" else ("kOptimal",)
    objective = highs.getObjectiveValue() if highs.getModelStatus().name in ends else None
    objective = math.inf if highs.getModelStatus().name == "kInfeasible" else objective
    print(json.dumps([seconds, objective]))
