# Every method of the library is a choice of the group `solver`, whether or not it is listed here.
# An entry gives one a description and a look. A file in solver/ takes the place of both.
auto:
  description: The library's choice for the problem
  color: black
  marker: "*"
clarabel:
  description: Clarabel, an interior-point peer
  color: vermillion
  marker: "s"
csdp:
  description: CSDP, an interior-point peer for linear SDPs, as an external program
  color: teal
  marker: "P"
cutting_plane:
  description: Yamada and Tanaka's cutting-plane method, stopped by the gap
  color: teal
  marker: "s"
cvxopt:
  description: CVXOPT, an interior-point peer
  color: orange
  marker: "D"
daqp:
  description: DAQP, a dual active-set peer for dense QPs
  color: wine
  marker: "X"
ecos:
  description: ECOS, an interior-point peer
  color: purple
  marker: "v"
explicit_exchange:
  description: Hayashi's Algorithm 3.1, which drops index points with a zero multiplier
  color: blue
  marker: "o"
highs:
  description: HiGHS, an active-set peer for QPs and a simplex peer for LPs
  color: grey
  marker: ">"
implicit_exchange:
  description: The exchange method that keeps every index point
  color: wine
  marker: "X"
interior_point:
  description: The primal-dual interior-point method for semidefinite programs
  color: orange
  marker: "D"
osqp:
  description: OSQP, an operator-splitting peer for QPs
  color: sky
  marker: "<"
piqp:
  description: PIQP, an interior-point peer for QPs
  color: indigo
  marker: "P"
plain_sqsdp:
  description: SQSDP without stabilisation, its subproblems solved by Clarabel
  color: wine
  marker: "X"
proximal_newton:
  description: The scaled, proximal form of the smoothing Newton method, for real data
  color: teal
  marker: "s"
scs:
  description: SCS, an operator-splitting peer
  color: green
  marker: "^"
siconos_admm:
  description: Siconos's ADMM, as an external program
  color: orange
  marker: "D"
siconos_nsgs:
  description: Siconos's nonsmooth Gauss-Seidel method, as an external program
  color: vermillion
  marker: "s"
siconos_nsn_ac:
  description: Siconos's Newton method on the Alart-Curnier function, as an external program
  color: green
  marker: "^"
smoothing_newton:
  description: Iwasaki's Algorithm 2, with the square-root smoothing
  color: blue
  marker: "o"
stabilized_sqsdp:
  description: Yamakawa's stabilised SQSDP method
  color: blue
  marker: "o"
supporting_hyperplane:
  description: Yamada and Tanaka's supporting-hyperplane method, with Algorithm E
  color: blue
  marker: "o"
