"""Refits on demand: reused while current, calculated outside transactions, then stored."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from django.db import transaction
from django.db.models import QuerySet

import solubility_models
from analysis.inputs import Inputs
from analysis.methods import Method
from solubility_db import __version__
from solubility_db.changes import lock_for_writing
from solubility_db.errors import RefusalError
from solubility_db.models import Fit
from solubility_models import ModelError

# The largest fits that a request waits for.
MAX_QUICK_POINTS = 2000
MAX_QUICK_THERMODYNAMIC_POINTS = 100

Outcome = tuple[Method, Fit | RefusalError | ModelError]


def require_binary(inputs: Inputs) -> None:
    if not inputs.is_binary:
        raise RefusalError(
            "The dataset has a cosolvent or a second solute. Only one solute in pure CO2 is fitted."
        )


def is_slow(inputs: Inputs, method: Method) -> bool:
    most = MAX_QUICK_THERMODYNAMIC_POINTS if method.needs_properties else MAX_QUICK_POINTS
    return (
        solubility_models.get_model(method.model).slow
        or len(inputs.rows) > most
        or inputs.solute.must_estimate(method)
    )


def calculate(inputs: Inputs, method: Method) -> Fit:
    """A fit that is not stored."""
    require_binary(inputs)
    inputs_hash = inputs.hash_for(method)
    solute, solute_record = inputs.solute.resolve(method)
    result = solubility_models.fit(
        method.model, inputs.points, solute, objective=method.objective, **method.options
    )
    plain = result.to_dict()
    return Fit(
        dataset_id=inputs.dataset_id,
        model=method.model,
        origin=Fit.Origin.REFIT,
        objective=method.objective,
        options=method.options,
        parameters=plain["parameters"],
        aard=result.aard,
        statistics=plain["statistics"],
        result=plain,
        solute=solute_record,
        inputs_hash=inputs_hash,
        code_version=__version__,
    )


def _stored(inputs: Inputs, method: Method) -> QuerySet[Fit]:
    return Fit.objects.filter(
        origin=Fit.Origin.REFIT,
        dataset=inputs.dataset_id,
        model=method.model,
        inputs_hash=inputs.hash_for(method),
    )


def current_fit(inputs: Inputs, method: Method) -> Fit | None:
    return _stored(inputs, method).filter(code_version=__version__).first()


def refit(inputs: Inputs, method: Method) -> Fit:
    """The stored fit of a dataset's inputs, made now if there is none."""
    if fit := current_fit(inputs, method):
        return fit
    fit = calculate(inputs, method)
    with transaction.atomic():
        lock_for_writing()
        # An edit made during the calculation could not mark this fit, which was not yet stored.
        latest = Inputs.of_dataset(fit.dataset_id)
        fit.is_stale = latest.hash_for(method) != fit.inputs_hash
        # The same inputs may have been fitted meanwhile, or earlier by another version.
        fit.pk = _stored(inputs, method).values_list("pk", flat=True).first()
        fit.save()
    return fit


def outcomes(make: Callable[[Method], Fit], methods: Iterable[Method]) -> Iterator[Outcome]:
    """A model that is refused does not stop the others."""
    for method in methods:
        try:
            yield method, make(method)
        except (RefusalError, ModelError) as refusal:
            yield method, refusal


def refit_each(dataset_id: int, methods: Iterable[Method]) -> Iterator[Outcome]:
    try:
        inputs = Inputs.of_dataset(dataset_id)
    except RefusalError as refusal:
        return iter([(method, refusal) for method in methods])
    return outcomes(partial(refit, inputs), methods)
