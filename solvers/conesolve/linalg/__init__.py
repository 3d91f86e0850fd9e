"""Factorisations, equilibration, Krylov methods, and the choice of dense or sparse storage."""
