"""Estimates of a solute's properties from its SMILES. Nothing here uses the network."""

from .estimates import Estimate, Estimates, estimate_properties
from .structure import NotCoveredError

__all__ = ["Estimate", "Estimates", "NotCoveredError", "estimate_properties"]
