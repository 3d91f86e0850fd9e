"""Convex quadratic programs and their second-order cone forms.

Gotou and Muramatsu's splits of P are forms/splits, and their problems (6) and (10) are
forms/cone_forms. methods/by_cones solves those, and answers/ brings the solution back.
"""
