"""Ranks the correlations by how well they predict points that they were not fitted to."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..correlations.catalogue import CORRELATIONS
from ..correlations.correlation import Correlation
from ..fitting import fit_all
from ..points import Points
from ..results import FitResult
from ..solute import Solute
from .linearised import Linearised, linearise

# A simpler model is preferred while its error is within this factor of the lowest.
SIMPLER_WITHIN = 1.1
# The other points cannot determine the model where a fold's leverage comes this near to 1.
_UNDETERMINED = 1e-6
_MIN_SPARE_POINTS = 3


@dataclass(frozen=True)
class Standing:
    """Errors are AARDs (%) of what was left out; None where the rest cannot predict it."""

    result: FitResult
    left_out_point: float | None
    left_out_isotherm: float | None
    can_be_recommended: bool

    @property
    def fitted_parameters(self) -> int:
        return len(self.result.parameters) - len(self.result.dropped)


def _aard(problem: Linearised, residuals: Floats) -> float | None:
    errors = residuals if problem.design.model.link == "identity" else np.expm1(-residuals)
    aard = 100 * float(np.abs(errors).mean())
    return aard if np.isfinite(aard) else None


def _left_out_point(problem: Linearised) -> float | None:
    spare = 1 - problem.leverages
    return _aard(problem, problem.residuals / spare) if spare.min() > _UNDETERMINED else None


def _left_out_isotherm(problem: Linearised, isotherms: Iterable[np.ndarray]) -> float | None:
    residuals = problem.residuals
    for members in isotherms:
        held = problem.basis[members]
        # Normal equations of the other points, in the orthonormal basis of all.
        rest = np.eye(held.shape[1]) - held.T @ held
        if np.linalg.eigvalsh(rest)[0] < _UNDETERMINED:
            return None
        residuals[members] += held @ np.linalg.solve(rest, held.T @ residuals[members])
    return _aard(problem, residuals)


def league(points: Points, solute: Solute | None = None) -> list[Standing]:
    """Every correlation that is linear in its parameters and can be fitted, by AARD.

    The folds are refitted by least squares, which has a closed form.
    """
    linear: list[Correlation] = [model for model in CORRELATIONS if not model.is_rational]
    results = fit_all(points, solute, [model.key for model in linear])
    fitted = [model for model in linear if model.key in results]
    standings = []
    with np.errstate(all="ignore"):
        for problem in linearise(fitted, points, solute.molar_mass if solute else None):
            model, spare = problem.design.model, len(points) - len(problem.design.kept)
            standings.append(
                Standing(
                    results[model.key],
                    _left_out_point(problem),
                    _left_out_isotherm(problem, points.isotherms.values()),
                    # A model linear in y can predict a negative solubility.
                    can_be_recommended=model.link != "identity" and spare >= _MIN_SPARE_POINTS,
                )
            )
    return sorted(standings, key=lambda standing: standing.result.aard)


def recommend(standings: list[Standing], isotherm_count: int) -> Standing | None:
    """The simplest model whose predictive error is near the lowest; None if none can be tested."""
    errors = {}
    for place, standing in enumerate(standings):
        # With two isotherms, leaving one out would favour models that ignore temperature.
        folds = [standing.left_out_point, *([standing.left_out_isotherm] * (isotherm_count > 2))]
        if standing.can_be_recommended and None not in folds:
            errors[place] = float(np.mean(np.array(folds, float)))
    near = [place for place in errors if errors[place] <= SIMPLER_WITHIN * min(errors.values())]
    best = min(near, key=lambda n: (standings[n].fitted_parameters, errors[n]), default=None)
    return None if best is None else standings[best]
