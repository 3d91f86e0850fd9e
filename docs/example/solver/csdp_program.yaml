description: The executable csdp, which reads an SDPA file
command: ["{python}", run_csdp.py, "{problem}", "{answer}", "{tol}"]
format: dat-s
requires: [csdp]
