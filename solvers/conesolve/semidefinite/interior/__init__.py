"""The machinery of `interior_point`.

`convex` runs the steps of `embedding`. `nonlinear` runs those of `barrier` on the problems in
`functions`, with `anchor`, `search` and the Hessians of `curvature`. Both solve `newton_system` in
the basis of `scaling`, with the Schur complement of `schur`.
"""
