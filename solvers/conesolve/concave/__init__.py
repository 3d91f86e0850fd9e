"""Global concave minimisation by outer approximation.

Yamada and Tanaka's sections 5.1 and 5.2 are methods/outer_approximation. Step 0 is
geometry/interior and geometry/enclosure; the point y, the cut and Algorithm E are steps/cuts; the
bounds f(v) and M are steps/approximation; and the vertex set is geometry/vertices.

Beyond the paper, steps/incumbent improves both bounds at a limit, by steps/successive_lps and
steps/minorants.
"""
