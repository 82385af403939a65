from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from solubility_models import OutsideFluidRegionError, co2, conversions

from .references import paper

POINTS, _ = paper("lenalidomide")
T, P, DENSITY = POINTS.temperature_k, POINTS.pressure_mpa, POINTS.density_kg_m3


def test_densities_agree_with_the_printed_ones_in_every_thread():
    with ThreadPoolExecutor(4) as pool:
        for density in pool.map(lambda _: co2.density_kg_m3(T, P), range(8)):
            assert density == pytest.approx(DENSITY, rel=1e-3)


def test_inverses():
    assert co2.temperature_at_density(DENSITY, P) == pytest.approx(T, rel=1e-3)
    assert co2.pressure_at_density(DENSITY, T) == pytest.approx(P, rel=5e-3)
    with pytest.raises(OutsideFluidRegionError):
        co2.pressure_at_density(467, 280)  # liquid and vapour coexist


@pytest.mark.parametrize(
    "state", [(5000, 10), (200, 10), (220, 100), (308, 0), (400, 900), (np.nan, 10)]
)
def test_states_outside_the_fluid_region(state):
    assert np.isnan(co2.density_or_nan(*state))
    with pytest.raises(OutsideFluidRegionError):
        co2.density_kg_m3(*state)


def test_phases():
    phases = [co2.phase(*state) for state in [(308, 12), (298, 12), (298, 5), (320, 5)]]
    assert phases == ["supercritical", "liquid", "gas", "gas"]


def test_conversions():
    # One mole of a solute four times as heavy as CO2 in four moles of CO2, at 10 mol/L.
    y, density, mass = 0.2, 440.098, 4 * 44.0098
    assert conversions.molarity_mol_l(y, density) == pytest.approx(2.5)
    assert conversions.solubility_kg_m3(y, density, mass) == pytest.approx(density)
    assert conversions.mass_fraction(y, mass) == pytest.approx(0.5)
    assert conversions.mole_fraction_from_molarity(2.5, density) == pytest.approx(y)
    assert conversions.mole_fraction_from_solubility(density, density, mass) == pytest.approx(y)
    assert conversions.mole_fraction_from_mass_fraction(0.5, mass) == pytest.approx(y)
