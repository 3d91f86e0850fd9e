"""Run csdp on an SDPA file, and restate its solution: run_csdp.py PROBLEM ANSWER TOL."""

import json
import os
import subprocess
import sys
from pathlib import Path
from time import process_time

problem, answer, tol = sys.argv[1:]
folder = Path(problem).parent  # It is this trial's own, and is removed afterwards.
(folder / "param.csdp").write_text(f"axtol={tol}\natytol={tol}\nobjtol={tol}\n")
code = subprocess.run(["csdp", problem, "solution"], cwd=folder).returncode

x, *entries = (line.split() for line in (folder / "solution").read_text().splitlines())
sizes = [int(size) for size in Path(problem).read_text().splitlines()[2].split()]
Z = [[[0.0] * size for _ in range(size)] if size > 0 else [0.0] * -size for size in sizes]
for matrix, *place, value in entries:
    block, i, j = (int(index) - 1 for index in place)
    if matrix == "2" and sizes[block] > 0:  # CSDP's X is the multiplier of our constraint.
        Z[block][i][j] = Z[block][j][i] = float(value)
    elif matrix == "2":
        Z[block][i] = float(value)
fields = {
    "status": "inaccurate" if code else "solved",
    "x": [float(value) for value in x],
    "Z": Z,
    "overhead_s": process_time(),  # this script's own time, which is none of CSDP's
}
Path(answer).write_text(json.dumps(fields))
os._exit(0)  # Python's clean-up would be timed, and can take longer than a small solve.
