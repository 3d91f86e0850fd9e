"""The machinery of `interior_point`.

Convex quadratic problems follow `embedding`, all others `barrier` after `restoration`. Both take
Newton steps by `newton_system`, in the basis of `scaling`, with the Schur complement of `schur`.
"""
