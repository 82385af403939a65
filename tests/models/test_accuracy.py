"""Fits against the best known optima, a paper's figures and independent optimisers."""

import math

import numpy as np
import pytest
from scipy.optimize import least_squares, linprog, minimize

from solubility_models import Points, co2, fit, fit_all, replay, solvation_enthalpy_kj_mol

from .references import COMPOUNDS, REFERENCE, archive_blocks, paper, ratios_to_best, read_rows

BEST = read_rows(REFERENCE / "paper_correlations.csv")


@pytest.mark.parametrize("compound", COMPOUNDS)
@pytest.mark.parametrize(
    ("density", "column"), [("computed", "best_aard"), ("reported", "best_aard_reported_density")]
)
def test_fits_reach_the_best_known_aard(compound, density, column):
    best = {row["model"]: float(row[column]) for row in BEST if row["compound"] == compound}
    results = fit_all(*paper(compound), best, density=density)
    assert len(best) == 31
    assert {key: result.aard for key, result in results.items()} == pytest.approx(best, rel=0.002)


def test_reference_parameters_give_the_reference_aard():
    papers = {compound: paper(compound) for compound in COMPOUNDS}
    for row in BEST:
        values = [float(value) for value in row["parameters"].split()]
        result = replay(row["model"], values, *papers[row["compound"]])
        assert result.aard == pytest.approx(float(row["best_aard"]), rel=1e-4), row["model"]


def test_amooey_beats_its_published_fit_without_a_pole():
    result = fit("amooey", *paper("lenalidomide"))
    assert result.statistics["aard_dof"] <= 12.18
    a = list(result.parameters.values())
    ln_t, rho = np.meshgrid(np.log(np.linspace(308, 338, 500)), np.linspace(385, 930, 50))
    denominator = 1 + a[5] / rho + a[6] * ln_t + a[7] * ln_t**2 + a[8] * ln_t**3
    assert denominator.min() * denominator.max() > 0


def test_crizotinib_papers_chrastil_statistics():
    parameters = [-20.368 + math.log(450.3 / 44.0098), 4.0042, -3677.8]
    result = replay("chrastil", parameters, *paper("crizotinib"), density="reported")
    statistics = result.statistics
    assert f"{result.aard:.2f} {statistics['sse']:.3e} {statistics['rmse']:.3e}" == (
        "6.97 1.034e-11 6.564e-07"
    )
    assert f"{statistics['aic']:.1f} {statistics['aicc']:.1f}" == "-677.4 -676.2"
    assert round(result.enthalpies["total"], 3) == 30.577
    bartle = replay("bartle", [0, 0, -5918.3], *paper("crizotinib"))
    assert solvation_enthalpy_kj_mol(result, bartle) == pytest.approx(-18.628, abs=1e-3)
    assert solvation_enthalpy_kj_mol(bartle, result) is None


@pytest.mark.parametrize(
    ("key", "parameters", "aard"),
    [
        ("modified-chrastil", [-35.727, 3.0048, -2709], 6.94),
        ("mendez-santiago-teja", [-7921.4, 2.5303, 9.6455 + math.log(10)], 8.27),
        ("bartle", [11.249, 7.4427e-3, -5918.3], 9.19),
    ],
)
def test_crizotinib_papers_other_fits(key, parameters, aard):
    assert round(replay(key, parameters, *paper("crizotinib"), density="reported").aard, 2) == aard


def test_statistics_worked_on_paper():
    # y = 1e-5 × (1, 2, 3, 4, 5) against 1e-5 × (1, 2, 3, 4, 6): SSE 1, SST 14.8, in 1e-10.
    points = Points(
        308, [10, 12, 14, 16, 18], np.array([1, 2, 3, 4, 6]) * 1e-5, [100, 200, 300, 400, 500]
    )
    statistics = replay("stahl", [math.log(1e-7), 1], points, density="reported").statistics
    expected = {
        "aard": 100 / 30,
        "aard_dof": 100 / 18,
        "r2": 13.8 / 14.8,
        "r2_adj": 12.8 / 14.8,
        "r_adj": math.sqrt(12.8 / 14.8),
        "f": 13.8,
    }
    assert {name: statistics[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize("key", ["chrastil", "bartle", "reddy-2018", "yu", "amooey"])
@pytest.mark.parametrize("objective", ["log-least-squares", "weighted-least-squares"])
def test_least_squares_fits_lower_their_own_objective(key, objective):
    measured, solute = paper("sulfasalazine")
    t, p, y = measured.temperature_k, measured.pressure_mpa, measured.mole_fraction
    uncertainty = y * np.linspace(0.01, 0.1, len(y))
    points = Points(t, p, y, standard_uncertainty=uncertainty)

    def cost(chosen):
        calculated = fit(key, points, solute, objective=chosen).predict(t, p)
        weighted = objective == "weighted-least-squares"
        return np.sum(((calculated - y) / uncertainty if weighted else np.log(calculated / y)) ** 2)

    assert cost(objective) < cost("aard")


def test_least_squares_agree_with_numpy_and_scipy():
    measured, _ = paper("favipiravir")
    t, y, rho = measured.temperature_k, measured.mole_fraction, measured.density_kg_m3
    uncertainty = 0.02 * y + 1e-6
    points = Points(t, measured.pressure_mpa, y, rho, uncertainty)
    columns = np.column_stack([np.ones_like(t), np.log(rho), 1 / t])
    plain = np.linalg.lstsq(columns, np.log(y))[0]
    weighted = least_squares(
        lambda a: (np.exp(columns @ a) - y) / uncertainty,
        plain,
        x_scale="jac",
        ftol=1e-14,
        xtol=1e-14,
    ).x
    for objective, expected in [("log-least-squares", plain), ("weighted-least-squares", weighted)]:
        result = fit("chrastil-mole-fraction", points, objective=objective, density="reported")
        assert list(result.parameters.values()) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("count", [20, 60, 600])
def test_scattered_sets_agree_with_general_optimisers(count):
    random = np.random.default_rng(count)
    t, p = random.uniform(308, 338, count), random.uniform(15, 30, count)
    rho = co2.density_kg_m3(t, p)
    y = np.exp(-25 + 4 * np.log(rho) - 4000 / t + random.normal(0, 0.3, count))
    results = fit_all(Points(t, p, y), models=["reddy-2018", "stahl"])

    # Linear in y, the least AARD is a linear programme.
    tr, pr = t / 304.1282, p / 7.3773
    columns = np.linalg.qr(np.column_stack([tr**2, pr * tr**2, tr, pr * tr, tr**0]) / y[:, None])[0]
    dual = linprog(-np.ones(count), A_eq=columns.T, b_eq=np.zeros(5), bounds=(-1, 1))
    assert results["reddy-2018"].aard == pytest.approx(-100 * dual.fun / count, rel=1e-4)

    def stahl(a):
        return 100 * np.abs(np.exp(a[0]) * (rho / 800) ** a[1] / y - 1).mean()

    searched = min(minimize(stahl, [-11, slope], method="Nelder-Mead").fun for slope in (0, 2, 5))
    assert results["stahl"].aard <= searched * 1.002


def test_archive_blocks_reach_the_best_known_aard(shared):
    ratios = []
    for row, points in archive_blocks(shared, every=4):
        assert points is not None, row["doi"]
        ratios += ratios_to_best(row, points).values()
    assert len(ratios) > 1000
    assert np.mean(np.array(ratios) <= 1.005) >= 0.99
