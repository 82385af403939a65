"""What a comparison is, and the records that it is asked about."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from solubility_db.errors import RefusalError
from solubility_db.models import Compound, CompoundClass, Dataset, ReportedSummary
from solubility_db.models.datasets import BINARY

Row = dict[str, Any]
MEASURED, QUOTED = "measured", "quoted"
# Every row has these. `reason` says why values are empty, or qualifies them.
SHARED_COLUMNS: dict[str, type] = {
    "compound": str,
    "name": str,
    "basis": str,
    "dataset": int,
    "source": str,
    "doi": str,
    "quoted_by": str,
    "reason": str,
}


@dataclass(frozen=True)
class Selection:
    """Compounds by slug or name, narrowed to a class. Empty selects all."""

    compounds: Sequence[str] = ()
    compound_class: str = ""

    def _condition(self) -> Q:
        condition = Q()
        for name in self.compounds:
            if not (ids := list(Compound.called(name).values_list("pk", flat=True))):
                raise RefusalError(f"No compound is called {name!r}.")
            condition |= Q(compound__in=ids)
        if text := self.compound_class:
            if not (
                found := CompoundClass.objects.filter(Q(slug=text) | Q(name__iexact=text)).first()
            ):
                raise RefusalError(f"There is no class {text!r}.")
            condition &= Q(compound__in=found.memberships.values("compound"))
        return condition

    def datasets(self) -> QuerySet[Dataset]:
        selected = Dataset.objects.filter(self._condition(), BINARY)
        return selected.select_related("compound", "source").order_by("compound__slug", "pk")

    def summaries(self) -> QuerySet[ReportedSummary]:
        """Without those that quote a study whose measurements are held."""
        held = Dataset.objects.filter(
            BINARY,
            compound=OuterRef("compound"),
            source=OuterRef("cited_source"),
            measurements__status="ok",
        )
        selected = ReportedSummary.objects.filter(self._condition(), ~Exists(held))
        related = selected.select_related("compound", "cited_source", "citing_source")
        return related.order_by("compound__slug", "pk")


def row_of(record: Dataset | ReportedSummary, **values: Any) -> Row:
    if isinstance(record, Dataset):
        source, own = record.source, {"basis": MEASURED, "dataset": record.pk}
    else:
        source, own = (
            record.cited_source,
            {"basis": QUOTED, "quoted_by": record.citing_source.citation},
        )
    cited = {"source": source.citation, "doi": source.doi} if source else {}
    return {
        "compound": record.compound.slug,
        "name": record.compound.name,
        **own,
        **cited,
        **values,
    }


@dataclass(frozen=True)
class Comparison:
    """`make(selection, **arguments)` yields rows. A `float` argument is required."""

    key: str
    make: Callable[..., Iterable[Row]]
    columns: dict[str, type]
    arguments: dict[str, type]

    def rows(self, selection: Selection, **arguments: Any) -> list[Row]:
        made = self.make(selection, **arguments)
        return [{name: row.get(name) for name in self.columns} for row in made]


COMPARISONS: dict[str, Comparison] = {}


def comparison(key: str, columns: dict[str, type], **arguments: type) -> Callable[[Any], Any]:
    def declare(make: Callable[..., Iterable[Row]]) -> Callable[..., Iterable[Row]]:
        leading = dict(list(SHARED_COLUMNS.items())[:2])
        COMPARISONS[key] = Comparison(key, make, leading | columns | SHARED_COLUMNS, arguments)
        return make

    return declare


def numbers(*names: str) -> dict[str, type]:
    return dict.fromkeys(names, float)


def with_interval(name: str, value: float | None, interval: Sequence[float] | None) -> Row:
    low, high = interval or (None, None)
    return {name: value, f"{name}_low": low, f"{name}_high": high}


def interval_columns(*names: str) -> dict[str, type]:
    return numbers(*(f"{name}{end}" for name in names for end in ("", "_low", "_high")))
