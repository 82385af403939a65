"""Tables that rest on fits: solubility at one state, enthalpies, and the model league."""

from collections.abc import Iterator

from analysis.assessments import assessed
from analysis.comparisons.declaration import (
    Row,
    Selection,
    comparison,
    interval_columns,
    numbers,
    row_of,
    with_interval,
)
from solubility_models import FitResult, co2, conversions
from solubility_models.inference import Bootstrap


@comparison(
    "solubility",
    interval_columns("mole_fraction", "solubility_g_l") | {"model": str, "extrapolated": bool},
    temperature_k=float,
    pressure_mpa=float,
    extrapolate=bool,
    unranked=bool,
)
def solubility(
    selection: Selection,
    temperature_k: float,
    pressure_mpa: float,
    extrapolate: bool = False,
    unranked: bool = False,
) -> list[Row]:
    """Datasets ranked at one state by their recommended model, with 95 % prediction intervals.

    Those whose data do not reach the state are left out unless `extrapolate`; `unranked` lists
    every dataset that has no value, with the reason.
    """
    density = float(co2.density_kg_m3(temperature_k, pressure_mpa))
    ranked, others = [], []
    for dataset, assessment in assessed(selection.datasets()):
        if "recommended" not in assessment:
            others.append(row_of(dataset, reason=assessment["reason"]))
            continue
        result = FitResult.from_dict(assessment["recommended"])
        at = result.predict_detailed(temperature_k, pressure_mpa, density)
        row = row_of(dataset, model=result.model, extrapolated=bool(at.extrapolated))
        if at.extrapolated and not extrapolate:
            others.append(row | {"reason": "The state is outside its measured range."})
        elif not at.physical or _blind_to_temperature(assessment, at.outside["temperature_k"]):
            others.append(row | {"reason": "Its data cannot give a solubility at this state."})
        else:
            ends = Bootstrap(**assessment["bootstrap"]).prediction_interval(result, at)
            y, *interval = (float(value) for value in (at.mole_fraction, *ends))
            row |= with_interval("mole_fraction", y, interval)
            if (mass := dataset.compound.molar_mass_g_mol) and interval[1] < 1:
                amount, *limits = conversions.solubility_kg_m3(
                    [y, *interval], density, mass
                ).tolist()
                row |= with_interval("solubility_g_l", amount, limits)
            ranked.append(row)
    ranked.sort(key=lambda row: -row["mole_fraction"])
    return ranked + (others if unranked else [])


def _blind_to_temperature(assessment: Row, outside_temperatures: object) -> bool:
    """One isotherm says nothing of any other, and no interval would show that."""
    return assessment["isotherms"] == 1 and bool(outside_temperatures)


@comparison(
    "enthalpies", interval_columns("total_kj_mol", "sublimation_kj_mol", "solvation_kj_mol")
)
def enthalpies(selection: Selection) -> Iterator[Row]:
    """Total (Chrastil), sublimation (Bartle) and solvation enthalpies, with 95 % intervals."""
    for dataset, assessment in assessed(selection.datasets()):
        found = assessment.get("enthalpies", {})
        row = row_of(dataset)
        for kind, (value, interval) in found.items():
            row |= with_interval(f"{kind}_kj_mol", value, interval)
        if len(found) < 3:
            row["reason"] = (
                assessment.get("reason") or "It takes two isotherms and several pressures."
            )
        yield row


@comparison(
    "league",
    {"model": str, "recommended": bool, "parameters": int}
    | numbers("aard", "aicc", "left_out_point_aard", "left_out_isotherm_aard"),
)
def league(selection: Selection) -> Iterator[Row]:
    """For each dataset, the correlations by AARD, with AICc and cross-validated errors."""
    for dataset, assessment in assessed(selection.datasets(), with_league=True):
        recommended = assessment.get("recommended", {}).get("model")
        for standing in assessment.get("league", ()):
            yield row_of(dataset, **standing, recommended=standing["model"] == recommended)
        if "league" not in assessment:
            yield row_of(dataset, reason=assessment["reason"])
