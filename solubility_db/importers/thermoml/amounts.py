"""ThermoML's measures of composition, as mole fractions."""

from collections.abc import Callable
from dataclasses import dataclass

from solubility_models import co2, conversions


@dataclass(frozen=True)
class Mixture:
    """What a conversion may need. NaN stands for what is unknown, and spreads to the result."""

    solute_g_mol: float
    solvent_g_mol: float
    co2_density_kg_m3: float


def _from_ratio(ratio: float) -> float:
    return ratio / (1 + ratio)


def _from_mass_fraction(fraction: float, own_g_mol: float, rest_g_mol: float) -> float:
    return fraction * rest_g_mol / (fraction * rest_g_mol + (1 - fraction) * own_g_mol)


MASS_CONCENTRATION = "Mass concentration, kg/m3"
MOLARITY = "Amount concentration (molarity), mol/dm3"

SOLUTE_MEASURES: dict[str, Callable[[float, Mixture], float]] = {
    "Mole fraction": lambda x, _: x,
    "Mass fraction": lambda x, m: _from_mass_fraction(x, m.solute_g_mol, m.solvent_g_mol),
    "Amount ratio of solute to solvent": lambda x, _: _from_ratio(x),
    "Mass ratio of solute to solvent": lambda x, m: _from_ratio(
        x * m.solvent_g_mol / m.solute_g_mol
    ),
    "Molality, mol/kg": lambda x, m: _from_ratio(x * m.solvent_g_mol / 1000),
    MOLARITY: lambda x, m: float(conversions.mole_fraction_from_molarity(x, m.co2_density_kg_m3)),
    MASS_CONCENTRATION: lambda x, m: float(
        conversions.mole_fraction_from_solubility(x, m.co2_density_kg_m3, m.solute_g_mol)
    ),
}

# From the amount of one solvent, its molar mass and the other's, to its share of the two.
COSOLVENT_MEASURES: dict[str, Callable[[float, float, float], float]] = {
    "Mole fraction": lambda x, *_: x,
    "Mass fraction": _from_mass_fraction,
    "Solvent: Mole fraction": lambda x, *_: x,
    "Solvent: Mass fraction": _from_mass_fraction,
    "Solvent: Amount ratio of component to other component of binary solvent": lambda x, *_: (
        _from_ratio(x)
    ),
    "Solvent: Mass ratio of component to other component of binary solvent": lambda x, own, rest: (
        _from_ratio(x * rest / own)
    ),
}


def cosolvent_share(measure: str, amount: float, is_co2s: bool, cosolvent_g_mol: float) -> float:
    """The cosolvent's mole fraction in the solvent, from an amount that leaves the solute out."""
    if is_co2s:
        return 1 - COSOLVENT_MEASURES[measure](amount, co2.MOLAR_MASS, cosolvent_g_mol)
    return COSOLVENT_MEASURES[measure](amount, cosolvent_g_mol, co2.MOLAR_MASS)
