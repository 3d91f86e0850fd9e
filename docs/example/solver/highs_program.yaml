description: HiGHS as a program of its own, which reads an MPS file
command: ["{python}", run_highs.py, "{problem}", "{answer}", "{tol}", "{time_limit}"]
format: mps
requires: [highspy]
