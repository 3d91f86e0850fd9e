"""Nonlinear semidefinite programs.

Yamakawa's section 4.4 and Procedure 1 are methods/stabilized_sqsdp. Phi and Step 1 are
iteration/iterate and iteration/progress; Steps 2 and 3 are iteration/stepping, with F in
iteration/merit; and the problem (5) is subproblem/. What we add is iteration/safeguards.
The interior-point method, which is not the paper's, is methods/interior_point over interior/.
"""
