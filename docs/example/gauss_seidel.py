"""A program that solves the linear complementarity problem in a JSON file, and prints JSON."""

import json
import math
import sys
import time
from operator import mul
from pathlib import Path

problem = json.loads(Path(sys.argv[1]).read_text())
started = time.process_time()
M, q = problem["M"], problem["q"]
x, sweeps, converged = [0.0] * len(q), 0, False
while not converged and sweeps < 10_000:
    for i, row in enumerate(M):  # under-relaxed, since M is not symmetric
        x[i] = max(0.0, x[i] - 0.3 * (sum(map(mul, row, x)) + q[i]) / row[i])
    gaps = (min(x[i], sum(map(mul, row, x)) + q[i]) for i, row in enumerate(M))
    sweeps, converged = sweeps + 1, math.hypot(*gaps) <= problem["tol"]
cpu = time.process_time() - started
json.dump({"x": x, "sweeps": sweeps, "converged": converged, "cpu": cpu}, sys.stdout)
