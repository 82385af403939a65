"""Refusals, reduced fits and predictions."""

import json

import numpy as np
import pytest

import solubility_models as sm
from solubility_models import FitResult, Points, Solute, fit, fit_all, replay

from .references import KEYS, paper

POINTS, SOLUTE = paper("lenalidomide")
T, P, Y = POINTS.temperature_k, POINTS.pressure_mpa, POINTS.mole_fraction


def subset(chosen, jitter_k=0.0):
    jitter = jitter_k * np.cos(np.arange(len(T)))
    return Points((T + jitter)[chosen], P[chosen], Y[chosen])


@pytest.mark.parametrize("key", KEYS)
def test_a_saved_fit_predicts_what_its_statistics_claim(key):
    result = fit(key, POINTS, SOLUTE)
    saved = json.dumps(result.to_dict(), allow_nan=False, sort_keys=True)
    restored = FitResult.from_dict(json.loads(saved))
    assert restored == result == fit(key, POINTS, SOLUTE)
    assert 100 * np.abs(restored.predict(T, P) / Y - 1).mean() == pytest.approx(result.aard)


@pytest.mark.parametrize("jitter_k", [0, 0.2])
def test_one_isotherm_gives_a_stated_reduced_fit_and_no_enthalpy(jitter_k):
    results = fit_all(subset(T == 308, jitter_k), SOLUTE, KEYS)
    chrastil = results["chrastil"]
    assert (chrastil.dropped, chrastil.parameters["a2"]) == (("a2",), 0)
    assert "1 isotherm and 7 pressures cannot determine a2" in chrastil.warnings[0]
    assert chrastil.statistics["fitted_parameters"] == 2
    assert chrastil.predict_detailed(318, 25).outside["temperature_k"]
    assert results["yu"].dropped == ("a3", "a4", "a5")
    assert not any(result.enthalpies for result in results.values())
    assert isinstance(results.refused["haghbakhsh"], sm.TooFewPointsError)
    with pytest.raises(sm.TooFewPointsError):
        results["haghbakhsh"]


@pytest.mark.parametrize("jitter_k", [0, 0.2])
def test_two_isotherms_determine_a_slope_but_no_curvature(jitter_k):
    results = fit_all(subset(T < 320, jitter_k), SOLUTE, KEYS)
    assert results["del-valle-aguilera"].dropped == ("a3",)
    assert results["amooey"].dropped == ("a4", "a7", "a8")
    assert results["chrastil"].enthalpies["total"] > 0


def test_one_isobar_gives_no_enthalpy():
    result = fit("bartle", subset(P == 21))
    assert not result.enthalpies
    assert "1 pressure" in result.warnings[0]


@pytest.mark.parametrize("objective", sm.OBJECTIVES)
def test_wild_data_give_a_result_or_a_named_refusal(objective):
    y = 10 ** np.random.default_rng(1).uniform(-9, -0.1, len(T))
    results = fit_all(
        Points(T, P, y, standard_uncertainty=y / 10), SOLUTE, KEYS, objective=objective
    )
    assert len(results) == 32
    for result in results.values():
        json.dumps(result.to_dict(), allow_nan=False)


def test_exact_concentrated_data_give_back_their_parameters():
    rho = POINTS.computed_density_kg_m3
    odds = np.exp(-8 + 3 * np.log(rho) - 2000 / T) / (rho * 259.25 / 44.0098)
    for objective in ("aard", "log-least-squares"):
        result = fit("chrastil", Points(T, P, odds / (1 + odds)), SOLUTE, objective=objective)
        assert list(result.parameters.values()) == pytest.approx([-8, 3, -2000])


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: fit("chrastil", POINTS), sm.MissingPropertyError, "molar_mass"),
        (lambda: fit("crastil", POINTS), sm.UnknownModelError, "Did you mean chrastil"),
        (lambda: fit("bartle", subset([0, 9, 20])), sm.TooFewPointsError, "given 3"),
        (lambda: fit("stahl", Points(308, 12, Y)), sm.UndeterminedModelError, "one state"),
        (lambda: fit("stahl", POINTS, objective="best"), sm.InvalidOptionError, "aard"),
        (lambda: fit("stahl", POINTS, densty="reported"), sm.InvalidOptionError, "densty"),
        (lambda: fit("stahl", POINTS, density="mine"), sm.InvalidOptionError, "mine"),
        (lambda: fit("stahl", Points(T, P, Y), density="reported"), sm.InvalidDataError, "density"),
        (
            lambda: fit("stahl", POINTS, objective="weighted-least-squares"),
            sm.InvalidDataError,
            "uncertainty",
        ),
        (
            lambda: fit("stahl", Points(T, P, Y, cosolvent_mole_fraction=P / 1e3)),
            sm.UndeterminedModelError,
            "cosolvent",
        ),
        (lambda: replay("stahl", {"a0": 1}, POINTS), sm.InvalidOptionError, "a0, a1"),
        (lambda: replay("stahl", [1, np.nan], POINTS), sm.InvalidOptionError, "finite"),
        (lambda: replay("stahl", [1e3, 1], POINTS), sm.UnphysicalSolubilityError, "overflows"),
        (lambda: fit("gordillo", POINTS).predict(200, 12), sm.OutsideFluidRegionError, "200 K"),
        (lambda: FitResult.from_dict({}), sm.InvalidDataError, "saved fit"),
        (lambda: Points(T, P, Y * (P != 15)), sm.InvalidDataError, "point 2 and 3 more"),
        (lambda: Points(308, 12, [1.0]), sm.InvalidDataError, "between 0 and 1"),
        (lambda: Points([308, np.nan], 12, Y[:2]), sm.InvalidDataError, "temperature_k.*point 2"),
        (lambda: Points(T[:3], P, Y), sm.InvalidDataError, "has 3 values"),
        (lambda: Points("warm", P, Y), sm.InvalidDataError, "numbers only"),
        (lambda: Points(35, P, Y), sm.OutsideFluidRegionError, "35 K"),
        (lambda: Points([], [], []), sm.TooFewPointsError, "no points"),
        (lambda: Points.from_frame({"temperature_k": T}), sm.InvalidDataError, "pressure_mpa"),
        (lambda: Solute(molar_mass=-1), sm.InvalidDataError, "molar_mass"),
    ],
)
def test_refusals_name_their_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_prediction_says_when_it_extrapolates():
    result = fit("chrastil", POINTS, SOLUTE)
    prediction = result.predict_detailed([308.15, 350, 318], [20, 25, 40])
    assert prediction.extrapolated.tolist() == [False, True, True]
    assert prediction.outside["pressure_mpa"].tolist() == [False, False, True]
    with pytest.warns(sm.ExtrapolationWarning, match="temperature_k 308 to 338"):
        result.predict(350, 25)


@pytest.mark.parametrize("constant", [-1e-5, 1.5])
def test_an_unphysical_solubility_is_never_returned(constant):
    result = replay("reddy-2018", [0, 0, 0, 0, constant], POINTS)
    assert "outside (0, 1) at 28" in result.warnings[0]
    assert np.isnan(result.predict_detailed(318, 20).mole_fraction)
    with pytest.raises(sm.UnphysicalSolubilityError, match="318 K and 20 MPa"):
        result.predict(318, 20)


def test_points_from_a_frame_with_gaps():
    import pandas as pd

    frame = pd.DataFrame(
        {"temperature_k": T, "pressure_mpa": P, "mole_fraction": Y, "density_kg_m3": None}
    )
    points = Points.from_frame(frame)
    assert points.density_kg_m3 is None
    assert list(points.isotherms) == [308, 318, 328, 338]
