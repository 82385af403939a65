"""A refit is current for as long as its inputs have the hash that it was stored with."""

import hashlib
import json
from typing import TYPE_CHECKING, Any

from solubility_db.changes import Touched
from solubility_db.models import Fit

if TYPE_CHECKING:
    from analysis.inputs import Inputs


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def inputs_hash(inputs: "Inputs", objective: str, options: dict[str, Any]) -> str:
    return digest([inputs.content_hash, objective, options])


def update_staleness(touched: Touched, **_: Any) -> None:
    """Runs inside each change. Undoing an edit makes the earlier fits current again."""
    from analysis.inputs import Inputs

    refits = Fit.objects.filter(origin=Fit.Origin.REFIT)
    for dataset_id in set(
        refits.filter(dataset__in=touched.datasets).values_list("dataset", flat=True)
    ):
        inputs = Inputs.of_dataset(dataset_id)
        fits = refits.filter(dataset=dataset_id)
        hashes = {inputs_hash(inputs, *made) for made in fits.values_list("objective", "options")}
        fits.filter(inputs_hash__in=hashes, is_stale=True).update(is_stale=False)
        fits.filter(is_stale=False).exclude(inputs_hash__in=hashes).update(is_stale=True)
