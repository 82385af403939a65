"""Density-based correlations: their declarations and the solvers that fit them."""
