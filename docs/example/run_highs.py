"""Solve an MPS file with HiGHS: run_highs.py PROBLEM ANSWER TOL SECONDS."""

import json
import os
import sys
from pathlib import Path
from time import process_time

import highspy
import numpy as np

problem, answer, tol, seconds = sys.argv[1:]
highs = highspy.Highs()
highs.setOptionValue("threads", 1)
highs.setOptionValue("time_limit", float(seconds))
highs.setOptionValue("qp_regularization_value", float(tol) / 100)
highs.readModel(problem)
overhead = process_time()  # starting Python and reading the file

highs.run()

statuses = {"kOptimal": "solved", "kTimeLimit": "time_limit"}
solution, model, info = highs.getSolution(), highs.getLp(), highs.getInfo()
# HiGHS has the opposite signs. The file's equations come before its inequalities.
equations = np.count_nonzero(np.equal(model.row_lower_, model.row_upper_))
y, z = np.split(-np.array(solution.row_dual), [equations])
fields = {
    "status": statuses.get(highs.getModelStatus().name, "numerical_error"),
    "x": solution.col_value,
    "y": y.tolist(),
    "z": z.tolist(),
    "z_box": [-value for value in solution.col_dual],
    "iterations": max(info.qp_iteration_count, info.simplex_iteration_count),
    "overhead_s": overhead,
}
Path(answer).write_text(json.dumps(fields))
os._exit(0)  # Python's clean-up would be timed, and can take longer than a small solve.
