"""What comparisons need of each dataset, worked out on first need and kept until it changes."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
from django.db import transaction

from analysis.inputs import Inputs
from analysis.models import Assessment
from solubility_db import __version__
from solubility_db.changes import lock_for_writing
from solubility_db.models import Dataset
from solubility_models import FitResult, ModelError, Points, Solute
from solubility_models.inference import bootstrap, crossover, league, recommend
from solubility_models.inference.bootstrap import difference_interval

Values = dict[str, Any]


def _enthalpies(results: dict[str, FitResult], points: Points) -> Values:
    # Without a molar mass, Chrastil in y has the same coefficient of 1/T.
    total = results.get("chrastil") or results.get("chrastil-mole-fraction")
    fits = [fit for fit in (total, results.get("bartle")) if fit and fit.enthalpies]
    found = {
        kind: (value, bootstrap(fit, points).enthalpies[kind])
        for fit in fits
        for kind, value in fit.enthalpies.items()
    }
    if len(fits) == 2:
        solvation = found["total"][0] - found["sublimation"][0]
        found["solvation"] = solvation, difference_interval(fits[0], fits[1], points)
    return found


def assess(inputs: Inputs) -> Values:
    """Plain JSON. `reason` says why a part is missing."""
    values: Values = {}
    try:
        points = inputs.points
        values |= {"isotherms": len(points.isotherms), "crossover": asdict(crossover(points))}
        standings = league(points, Solute(molar_mass=inputs.molar_mass_g_mol))
    except ModelError as refusal:
        return values | {"reason": str(refusal)}
    values["league"] = [
        {
            "model": standing.result.model,
            "parameters": standing.fitted_parameters,
            "aard": standing.result.aard,
            "aicc": standing.result.statistics["aicc"],
            "left_out_point_aard": standing.left_out_point,
            "left_out_isotherm_aard": standing.left_out_isotherm,
        }
        for standing in standings
    ]
    if (best := recommend(standings, len(points.isotherms))) is None:
        return values | {"reason": "It has too few points to test a model on."}
    with np.errstate(all="ignore"):
        return values | {
            "recommended": best.result.to_dict(),
            "bootstrap": asdict(bootstrap(best.result, points)),
            "crossover": asdict(crossover(points, best.result)),
            "enthalpies": _enthalpies({s.result.model: s.result for s in standings}, points),
        }


def assessed(
    datasets: Iterable[Dataset], *, with_league: bool = False
) -> Iterator[tuple[Dataset, Values]]:
    datasets = list(datasets)
    kept = Assessment.objects.filter(
        pk__in=[dataset.pk for dataset in datasets], code_version=__version__
    )
    stored = {row.dataset_id: row for row in (kept if with_league else kept.defer("league"))}
    for dataset in datasets:
        row = stored.get(dataset.pk)
        if row is None or row.revision != dataset.revision:
            values = assess(Inputs.of_dataset(dataset.pk))
            row = Assessment(
                dataset.pk, dataset.revision, __version__, values.pop("league", []), values
            )
            with transaction.atomic():
                lock_for_writing()
                if Dataset.objects.filter(pk=dataset.pk, revision=dataset.revision).exists():
                    row.save()
        yield dataset, row.values | ({"league": row.league} if with_league and row.league else {})
