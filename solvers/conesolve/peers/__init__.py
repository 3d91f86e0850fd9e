"""Other people's solvers.

`table` lists them, `asking` has what each is asked for, and `retrying` asks again until the check
passes. `conic`, `quadratic`, `contact` and `nonconvex` are the forms in which problems are handed
over. Each peer has an adapter. One that runs outside this process also has a driver, which
`external` starts.
"""
