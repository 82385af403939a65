"""Solubility of solids in supercritical CO2: arrays in, frozen results out."""

from . import co2, conversions
from .errors import (
    InvalidDataError,
    InvalidOptionError,
    MissingPropertyError,
    ModelError,
    OutsideFluidRegionError,
    TooFewPointsError,
    UndeterminedModelError,
    UnknownModelError,
    UnphysicalSolubilityError,
)
from .points import Points
from .solute import Solute

__all__ = [
    "InvalidDataError",
    "InvalidOptionError",
    "MissingPropertyError",
    "ModelError",
    "OutsideFluidRegionError",
    "Points",
    "Solute",
    "TooFewPointsError",
    "UndeterminedModelError",
    "UnknownModelError",
    "UnphysicalSolubilityError",
    "co2",
    "conversions",
]
