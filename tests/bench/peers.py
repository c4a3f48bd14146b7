"""Runs one first-order peer on one model, in a process of its own.

Usage: python -m tests.bench.peers PEER MODEL.npz TOLERANCE SECONDS THREADS PRESOLVE ANSWER.npz
Each peer returns (claims optimal, seconds, x, y). The clock covers presolve and set-up, not reading.
"""

import sys
import time
from functools import partial

import numpy as np
import scipy.sparse as sp

from tests.support.lp import Lp, to_highs


def timed(action):
    start = time.perf_counter()
    return action(), time.perf_counter() - start


def run_highs(solver, lp, tolerance, limit, threads, presolve):
    import highspy

    highs = to_highs(lp)
    options = {"solver": solver, "time_limit": limit, "threads": threads}
    options["presolve"] = "on" if presolve else "off"
    options["kkt_tolerance"] = options["pdlp_optimality_tolerance"] = tolerance
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses {name}={value}")
    _, seconds = timed(highs.run)
    solution = highs.getSolution()
    # HiGHS says "unknown" of points that miss its own, different, test. The checker decides.
    stopped = highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit
    return not stopped and solution.value_valid, seconds, solution.col_value, solution.row_dual


def run_pdlp(lp, tolerance, limit, threads, presolve):
    from ortools.pdlp import solve_log_pb2, solvers_pb2
    from ortools.pdlp.python import pdlp

    program = pdlp.QuadraticProgram()
    program.objective_vector, program.objective_offset = lp.sense * lp.c, lp.sense * lp.offset
    program.constraint_matrix = lp.A.tocsc()
    program.constraint_lower_bounds, program.constraint_upper_bounds = lp.row_lower, lp.row_upper
    program.variable_lower_bounds, program.variable_upper_bounds = lp.column_lower, lp.column_upper
    parameters = solvers_pb2.PrimalDualHybridGradientParams(num_threads=threads)
    parameters.presolve_options.use_glop = presolve
    # With this off, PDLP's residuals are defined as the checker's are.
    parameters.handle_some_primal_gradients_on_finite_bounds_as_residuals = False
    parameters.termination_criteria.time_sec_limit = limit
    criteria = parameters.termination_criteria.simple_optimality_criteria
    criteria.eps_optimal_absolute = criteria.eps_optimal_relative = tolerance
    result, seconds = timed(lambda: pdlp.primal_dual_hybrid_gradient(program, parameters))
    optimal = result.solve_log.termination_reason == solve_log_pb2.TERMINATION_REASON_OPTIMAL
    return optimal, seconds, result.primal_solution, lp.sense * result.dual_solution


def run_scs(lp, tolerance, limit, _threads, _presolve):
    import scs

    rows, columns = lp.A.shape
    stacked = sp.vstack([lp.A, sp.eye(columns)]).tocsr()
    lower = np.concatenate([lp.row_lower, lp.column_lower])
    upper = np.concatenate([lp.row_upper, lp.column_upper])
    equal = np.flatnonzero(lower == upper)
    above = np.flatnonzero(np.isfinite(upper) & (lower != upper))
    below = np.flatnonzero(np.isfinite(lower) & (lower != upper))
    data = {
        "A": sp.vstack([stacked[equal], stacked[above], -stacked[below]]).tocsc(),
        "b": np.concatenate([upper[equal], upper[above], -lower[below]]),
        "c": lp.sense * lp.c,
    }
    cone = {"z": len(equal), "l": len(above) + len(below)}
    settings = {"eps_abs": tolerance, "eps_rel": tolerance, "time_limit_secs": limit}
    settings |= {"max_iters": 2**30, "verbose": False}
    result, seconds = timed(lambda: scs.solve(data, cone, **settings))
    signs = np.repeat([-1.0, -1.0, 1.0], [len(equal), len(above), len(below)])
    y = np.bincount(np.concatenate([equal, above, below]), signs * result["y"], rows + columns)
    return result["info"]["status"] == "solved", seconds, result["x"], lp.sense * y[:rows]


PEERS = {
    "ortools-pdlp": run_pdlp,
    "highs-pdlp": partial(run_highs, "pdlp"),
    "highs-hipdlp": partial(run_highs, "hipdlp"),
    "scs": run_scs,
}

if __name__ == "__main__":
    peer, model, tolerance, limit, threads, presolve, answer = sys.argv[1:]
    claimed, seconds, x, y = PEERS[peer](
        Lp.load(model), float(tolerance), float(limit), int(threads), presolve == "True"
    )
    np.savez(answer, claimed=claimed, seconds=seconds, x=np.array(x), y=np.array(y))
