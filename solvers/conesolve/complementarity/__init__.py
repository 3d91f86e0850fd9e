"""Mixed second-order cone complementarity problems and cone programs.

Iwasaki's Algorithm 2 is methods/smoothing_newton. Its map F, with (5.1) for a cone program, is
maps/equations; the smoothed projection is in conesolve.cones; and Step 2.1 is newton_systems/.
methods/proximal_newton is our form of it for real data, with path/ and the other maps/.
methods/quasi_newton is ours for dense programs, and methods/semismooth_newton for contact.
methods/interior_point solves problems over a box, with box/.
"""
