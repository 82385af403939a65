"""The entry points: fit one model, fit many, or judge given parameters."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from .arrays import as_floats
from .correlations.objectives import OBJECTIVES
from .correlations.study import Study
from .errors import InvalidDataError, InvalidOptionError, ModelError
from .points import Points
from .registry import Model, get_model, list_models
from .results import FitResult
from .solute import Solute


class FitResults(dict[str, FitResult]):
    """Key -> result. `refused` holds the error of each model that has no result."""

    def __init__(self, outcomes: Mapping[str, FitResult | ModelError]) -> None:
        super().__init__({k: v for k, v in outcomes.items() if isinstance(v, FitResult)})
        self.refused = {k: v for k, v in outcomes.items() if isinstance(v, ModelError)}

    def __missing__(self, key: str) -> FitResult:
        raise self.refused.get(key, KeyError(key))


def fit(
    key: str,
    points: Points,
    solute: Solute | None = None,
    *,
    objective: str = "aard",
    **options: str,
) -> FitResult:
    """Fit one model. Needs no starting values, and equal inputs give equal results."""
    return fit_all(points, solute, [key], objective=objective, **options)[key]


def fit_all(
    points: Points,
    solute: Solute | None = None,
    models: Iterable[str] | None = None,
    *,
    objective: str = "aard",
    **options: str,
) -> FitResults:
    """Fit the models named, or all. Raises the first refusal if not one of them can be fitted."""
    if objective not in OBJECTIVES:
        raise InvalidOptionError(
            f"The objective must be one of {', '.join(OBJECTIVES)}, not {objective!r}."
        )
    keys = [models] if isinstance(models, str) else models
    chosen = list_models() if keys is None else list(dict.fromkeys(map(get_model, keys)))
    with np.errstate(all="ignore"):
        results = FitResults(_study(points, solute, options).fit(chosen, objective))
    if results.refused and not results:
        raise next(iter(results.refused.values()))
    return results


def replay(
    key: str,
    parameters: Mapping[str, float] | Sequence[float],
    points: Points,
    solute: Solute | None = None,
    **options: str,
) -> FitResult:
    """Statistics and predictions of given parameters, such as a paper's, without fitting."""
    model = get_model(key)
    names = model.parameter_names
    if isinstance(parameters, Mapping):
        if set(parameters) != set(names):
            given = ", ".join(map(str, parameters)) or "none"
            raise InvalidOptionError(f"{key} takes {', '.join(names)}; it was given {given}.")
        parameters = [parameters[name] for name in names]
    values = as_floats("parameters", parameters)
    if values.shape != (len(names),) or not np.isfinite(values).all():
        raise InvalidOptionError(f"{key} takes one finite number for each of {', '.join(names)}.")
    with np.errstate(all="ignore"):
        return _study(points, solute, options).result(
            model, dict(zip(names, values.tolist(), strict=True)), None
        )


def _study(points: Points, solute: Solute | None, options: Mapping[str, str]) -> Study:
    if not isinstance(points, Points) or not isinstance(solute, Solute | None):
        raise InvalidDataError("Give the measurements as Points and the properties as a Solute.")
    for name, value in options.items():
        if name not in Model.options:
            raise InvalidOptionError(
                f"There is no option {name!r}. Options: {', '.join(Model.options)}."
            )
        if value not in Model.options[name]:
            raise InvalidOptionError(
                f"{name} must be {' or '.join(Model.options[name])}, not {value!r}."
            )
    defaults = {name: choices[0] for name, choices in Model.options.items()}
    return Study(points, solute or Solute(), {**defaults, **options})
