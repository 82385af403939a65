"""Takes back a whole import. The history keeps both the import and its undoing."""

from typing import Any

from django.db.models import ProtectedError, Q
from django.utils import timezone

from solubility_db.changes import change
from solubility_db.errors import RefusalError
from solubility_db.models import (
    Apparatus,
    Change,
    Compound,
    Dataset,
    Import,
    Measurement,
    Source,
    Synonym,
)

# What an import may make or complete besides its datasets, each before what it refers to.
SHARED_MODELS: tuple[Any, ...] = (Apparatus, Source, Compound)


def _require_unedited(record: Import) -> None:
    points = Measurement.objects.filter(dataset__imported_by=record)
    later = Change.objects.filter(
        record_type="measurement",
        record_id__in=points.values("pk"),
        revision__gt=record.revision_id,
    )
    # A status is set by the checks, not by a curator.
    edited = {
        pk for pk, after in later.values_list("record_id", "after") if set(after) - {"status"}
    }
    if edited:
        raise RefusalError(
            f"Since import {record.pk}, {len(edited)} of its datasets' points were edited or "
            "added. Undo it with force to remove them too."
        )


def _is_used_by_later_import(held: Compound | Source, revision_id: int) -> bool:
    roles = ("source",) if isinstance(held, Source) else ("compound", "cosolvent", "second_solute")
    uses = Q(*((role, held) for role in roles), _connector=Q.OR)
    return Dataset.objects.filter(uses, imported_by__revision__gt=revision_id).exists()


def _remove_if_unused(held: Any) -> None:
    if isinstance(held, Compound) and held.memberships.exists():
        return
    try:
        held.delete()
    except ProtectedError:
        return


def _restore(held: Compound | Source, entry: Change) -> None:
    """Empties the fields that an import filled in, unless they were edited or are relied on."""
    if _is_used_by_later_import(held, entry.revision_id):
        return
    for name, value in entry.after.items():
        if getattr(held, name) == value:
            setattr(held, name, entry.before[name])
    held.save()
    if isinstance(held, Compound):
        added = Change.objects.filter(revision=entry.revision_id, record_type="synonym")
        Synonym.objects.filter(compound=held, pk__in=added.values("record_id")).delete()


def _take_back_shared_records(record: Import) -> None:
    # What an earlier undo had to leave, because this import used it, can go now.
    undone = Import.objects.exclude(undone_at=None).values("revision")
    own = Q(revision=record.revision_id)
    for model in SHARED_MODELS:
        entries = Change.objects.filter(
            own | Q(revision__in=undone, action=Change.Action.CREATED),
            record_type=model._meta.model_name,
        )
        for entry in entries.order_by("-pk"):
            if held := model.objects.filter(pk=entry.record_id).first():
                if entry.action == Change.Action.CREATED:
                    _remove_if_unused(held)
                else:
                    _restore(held, entry)


def undo_import(import_id: int, *, user: Any, force: bool = False) -> int:
    """Removes an import's datasets, and what only they used. Returns how many points went."""
    with change(user, f"Undid import {import_id}"):
        record = Import.objects.filter(pk=import_id).first()
        if record is None:
            raise RefusalError(f"There is no import {import_id}.")
        if record.undone_at:
            raise RefusalError(f"Import {import_id} was already undone.")
        if not force:
            _require_unedited(record)
        points = Measurement.objects.filter(dataset__imported_by=record)
        count = points.count()
        try:
            points.delete()
            record.datasets.all().delete()
        except ProtectedError as error:
            raise RefusalError(
                f"Import {import_id} cannot be undone: {next(iter(error.protected_objects))} "
                "depends on its data. Delete that first."
            ) from error
        _take_back_shared_records(record)
        record.undone_at = timezone.now()
        record.save()
    return count
