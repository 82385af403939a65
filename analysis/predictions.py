"""Solubility at any state, from a current refit."""

from dataclasses import dataclass

from analysis.inputs import Inputs
from analysis.methods import Method
from analysis.refits import calculate, current_fit, is_slow
from solubility_db.errors import RefusalError
from solubility_db.models import Fit
from solubility_models import FitResult, UnphysicalSolubilityError, conversions


@dataclass(frozen=True)
class PredictedSolubility:
    fit: Fit
    temperature_k: float
    pressure_mpa: float
    density_kg_m3: float
    mole_fraction: float
    solubility_g_l: float | None
    outside: list[str]
    fitted_ranges: dict[str, list[float]]
    warnings: list[str]

    @property
    def extrapolated(self) -> bool:
        return bool(self.outside)


def fit_for_prediction(dataset_id: int, method: Method) -> Fit:
    """The current stored fit, or else a quick one that is not stored."""
    inputs = Inputs.of_dataset(dataset_id)
    if fit := current_fit(inputs, method):
        return fit
    if is_slow(inputs, method):
        raise RefusalError("This fit is slow and none is current. A curator must refit it first.")
    return calculate(inputs, method)


def predict(fit: Fit, temperature_k: float, pressure_mpa: float) -> PredictedSolubility:
    if fit.is_curated:
        raise RefusalError(f"Fit {fit.pk} is a paper's, as printed. Predict from a refit.")
    if fit.is_stale:
        raise RefusalError(f"Fit {fit.pk} is stale: its data have changed. Refit the dataset.")
    result = FitResult.from_dict(fit.result)
    prediction = result.predict_detailed(temperature_k, pressure_mpa)
    if not prediction.physical.all():
        raise UnphysicalSolubilityError(
            f"{fit.model} gives no mole fraction between 0 and 1 at {temperature_k:g} K and "
            f"{pressure_mpa:g} MPa. Use another model there."
        )
    y, density = prediction.mole_fraction.item(), prediction.density_kg_m3.item()
    molar_mass = fit.dataset.compound.molar_mass_g_mol
    warnings = list(result.warnings)
    if fit.options.get("density") == "reported":
        warnings.append("Fitted on the source's densities, but predicted with a computed one.")
    return PredictedSolubility(
        fit=fit,
        temperature_k=temperature_k,
        pressure_mpa=pressure_mpa,
        density_kg_m3=density,
        mole_fraction=y,
        solubility_g_l=molar_mass and float(conversions.solubility_kg_m3(y, density, molar_mass)),
        outside=[name for name, beyond in prediction.outside.items() if beyond.any()],
        fitted_ranges=result.ranges,
        warnings=warnings,
    )
