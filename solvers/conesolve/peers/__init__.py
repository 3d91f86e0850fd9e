"""Other people's solvers.

`table` lists them, `request` has what each is asked for, and `retry` asks again until a criterion
is met. `conic`, `quadratic`, `contact` and `nonconvex` are the forms in which problems are handed
over. Each peer has an adapter. One that runs outside this process also has a driver, which
`external` starts.
"""
