"""The steps of `proximal_newton` along the path of smoothed solutions."""
