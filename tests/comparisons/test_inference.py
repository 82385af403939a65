import numpy as np
import pytest

from solubility_models import Points, co2, fit
from solubility_models.inference import bootstrap, crossover, league, recommend

T, P = (grid.ravel() for grid in np.meshgrid([308.0, 318, 328, 338], np.arange(12.0, 31, 3)))


def kumar_johnston(seed, noise=0.05, temperature_k=T, pressure_mpa=P):
    density = co2.density_kg_m3(temperature_k, pressure_mpa)
    scatter = np.random.default_rng(seed).normal(0, noise, len(density))
    return Points(
        temperature_k, pressure_mpa, np.exp(0.5 + 0.009 * density - 5800 / temperature_k + scatter)
    )


def test_cross_validation_equals_refitting_each_fold():
    points = kumar_johnston(1)
    terms = np.column_stack([np.ones(len(T)), co2.density_kg_m3(T, P), 1 / T])
    ln_y = np.log(points.mole_fraction)

    def by_refitting(folds):
        errors = np.empty(len(T))
        for out in folds:
            parameters = np.linalg.lstsq(terms[~out], ln_y[~out])[0]
            errors[out] = np.exp(terms[out] @ parameters - ln_y[out]) - 1
        return 100 * np.abs(errors).mean()

    standing = next(s for s in league(points) if s.result.model == "kumar-johnston")
    assert standing.left_out_point == pytest.approx(by_refitting(np.eye(len(T), dtype=bool)))
    assert standing.left_out_isotherm == pytest.approx(by_refitting([t == T for t in set(T)]))


def test_many_parameters_do_not_win_by_memorising():
    standings = league(kumar_johnston(2))
    assert standings[0].fitted_parameters > 4
    assert recommend(standings, 4).fitted_parameters <= 4


def test_intervals_cover_the_truth_and_new_points():
    enthalpy, new_points = [], []
    for seed in range(60):
        points, fresh = kumar_johnston(seed), kumar_johnston(1000 + seed).mole_fraction
        result = fit("kumar-johnston", points)
        spread = bootstrap(result, points)
        low, high = spread.enthalpies["total"]
        enthalpy.append(low < 8.314e-3 * 5800 < high)
        low, high = spread.prediction_interval(result, result.predict_detailed(T, P))
        new_points.append((low < fresh) & (fresh < high))
    assert spread == bootstrap(result, points)
    assert np.mean(enthalpy) >= 0.8
    assert 0.90 <= np.mean(new_points) <= 0.98


def test_crossover_where_isotherms_share_no_pressures():
    pressures = P + (T - 308) / 12
    y = 1e-5 * np.exp((pressures - 20) * (T - 280) / 300)  # every isotherm is 1e-5 at 20 MPa
    assert crossover(Points(T, pressures, y)).pressure_mpa == pytest.approx(20, abs=0.01)
    above, one = pressures > 20.5, T == 308
    assert (
        crossover(Points(T[above], pressures[above], y[above])).status
        == "none in the measured range"
    )
    assert crossover(Points(T[one], pressures[one], y[one])).status == "cannot tell"
