import numpy as np
import pytest
from scipy.optimize import brentq

from solubility_models.thermodynamic import cubic, pc_saft, saturation
from solubility_models.thermodynamic.cubic import GAS_CONSTANT, PENG_ROBINSON, REDLICH_KWONG, Cubic

SOLUTE = cubic.Critical(748.4, 40.5e5, 0.302)
SRK = Cubic(REDLICH_KWONG, cubic.soave_alpha, cubic.van_der_waals)
PR = Cubic(PENG_ROBINSON, cubic.peng_robinson_alpha, cubic.van_der_waals)
TWO = {"k12": 0.1, "l12": -0.07}


def ln_phi(equation, binary, temperature, pressure, y):
    t, p = np.array([temperature]), np.array([pressure])
    with np.errstate(invalid="ignore"):
        return equation.ln_fugacity_coefficient(equation.mixture(SOLUTE, t, binary), t, p, y)[0]


@pytest.mark.parametrize("y", [1e-6, 0.03])
@pytest.mark.parametrize(
    ("equation", "binary"),
    [
        (SRK, TWO),
        (PR, TWO),
        (Cubic(REDLICH_KWONG, cubic.redlich_kwong_alpha, cubic.kwak_mansoori_rk), TWO),
        (Cubic(PENG_ROBINSON, cubic.peng_robinson_alpha, cubic.kwak_mansoori), TWO | {"m12": 1.2}),
        (Cubic(REDLICH_KWONG, cubic.soave_alpha, cubic.kwak_mansoori), TWO | {"m12": 0.3}),
        (
            Cubic(REDLICH_KWONG, cubic.soave_1993_alpha, cubic.kwak_mansoori),
            TWO | {"m12": 0.3, "n12": 0.2},
        ),
    ],
)
def test_fugacity_is_the_derivative_of_the_helmholtz_energy(equation, binary, y):
    rt, pressure = GAS_CONSTANT * 328, 2e7
    d1, d2 = equation.family[:2]
    mixture = equation.mixture(SOLUTE, np.float64(328), binary)
    a, _, b, _ = mixture(y)
    v = brentq(
        lambda v: rt / (v - b) - a / (v + d1 * b) / (v + d2 * b) - pressure, b * 1.01, 1, xtol=1e-18
    )

    def helmholtz(added):
        n = 1 + added
        a, _, b, _ = mixture((y + added) / n)
        ratio = (v + d1 * n * b) / (v + d2 * n * b)
        return -n * np.log(1 - n * b / v) - n * a / (b * rt * (d1 - d2)) * np.log(ratio)

    expected = (helmholtz(1e-6) - helmholtz(-1e-6)) / 2e-6 - np.log(pressure * v / rt)
    assert ln_phi(equation, binary, 328, pressure, y) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("equation", "name"), [(SRK, "SRKMIX"), (PR, "PRMIX")])
@pytest.mark.parametrize("state", [(308, 1.2e7), (338, 3e7), (280, 3.8e6), (280, 4.5e6)])
def test_fugacity_agrees_with_thermo_on_the_stable_root(equation, name, state):
    from thermo import eos_mix

    tcs, pcs, omegas = map(list, zip(cubic.CO2, SOLUTE, strict=True))
    other = getattr(eos_mix, name)(
        tcs, pcs, omegas, [0.9999, 1e-4], [[0, 0.1], [0.1, 0]], T=state[0], P=state[1]
    )
    expected = getattr(other, f"lnphis_{other.more_stable_phase}")[1]
    assert ln_phi(equation, {"k12": 0.1, "l12": 0}, *state, 1e-4) == pytest.approx(expected, 1e-7)


def test_pc_saft_agrees_with_other_implementations():
    values = {"m": 7.35, "sigma": 4.13, "epsilon_k": 309.0, "k12": 0.095}
    found = pc_saft.fugacity(values, np.array([313.0]), np.array([12e6, 30e6]))(np.zeros(1))
    assert found == pytest.approx([-19.89741, -20.77770], abs=1e-5)


def test_the_dilute_root_is_found_or_missed_openly():
    from scipy.special import lambertw

    # y = c exp(10 y) has roots only for c below 1/(10 e).
    found = saturation.ln_dilute_solubility(np.log([0.03, 0.04]), lambda y: -10 * y)
    assert np.exp(found[0]) == pytest.approx(-lambertw(-0.3).real / 10, 1e-8)
    assert np.isnan(found[1])


def test_sublimation_pressure_follows_clausius_clapeyron():
    table = {t: np.exp(30 - 12000 / t) for t in (308, 318, 338)}
    found = saturation.ln_sublimation_pressure(table, np.array([300, 308.15, 325, 350]))
    assert found == pytest.approx(30 - 12000 / np.array([300, 308, 325, 350]))
