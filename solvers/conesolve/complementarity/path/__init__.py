"""The steps of `proximal_newton` along its path, and which iterates our methods check."""
