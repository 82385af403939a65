import math

import pytest
from django.db import DatabaseError, IntegrityError, connection, transaction
from django.db.models import F, ProtectedError

from solubility_db.changes import change
from solubility_db.errors import RefusalError
from solubility_db.models import Change, CO2Density, Compound, Dataset, Measurement, Revision


@pytest.fixture
def point(db):
    dataset = Dataset.objects.create(compound=Compound.objects.create(name="Test solute"))
    return dataset.measurements.create(temperature_k=308, pressure_mpa=12, mole_fraction=2e-5)


def history(record):
    entries = Change.objects.filter(record_type=record._meta.model_name, record_id=record.pk)
    return list(entries.order_by("pk"))


def by_save(point):
    point.temperature_k = 318
    point.save()


def by_named_fields(point):
    point.temperature_k = 318
    point.save(update_fields=["temperature_k"])


def by_update(point):
    Measurement.objects.filter(pk=point.pk).update(temperature_k=318)


def by_bulk_update(point):
    point.temperature_k = 318
    Measurement.objects.bulk_update([point], ["temperature_k"])


@pytest.mark.parametrize("edit", [by_save, by_named_fields, by_update, by_bulk_update])
def test_every_way_of_editing_is_logged_and_keeps_the_printed_value(point, edit):
    with change("a curator", "misprint"):
        edit(point)
    point.refresh_from_db()
    entry = history(point)[1]
    assert (entry.before["temperature_k"], entry.after["temperature_k"]) == (308, 318)
    assert (entry.revision.author, entry.revision.reason) == ("a curator", "misprint")
    assert point.printed["temperature_k"]["value"] == 308
    assert point.corrections == {"temperature_k": "misprint"}
    # Lenalidomide paper, Table 2: 318 K and 12 MPa.
    assert point.density.density_kg_m3 == pytest.approx(659.73, abs=0.01)


def test_going_back_to_the_printed_value_ends_the_correction(point):
    by_save(point)
    point.temperature_k = 308
    point.save()
    assert point.corrections == {}


def test_the_printed_value_cannot_be_overwritten(point):
    point.printed = {"mole_fraction": {"text": "9", "unit": "", "value": 0.9}}
    point.save()
    point.refresh_from_db()
    assert point.printed["mole_fraction"]["value"] == 2e-5


def test_saving_what_is_stored_adds_no_revision(point):
    revision = Revision.current()
    Measurement.objects.get(pk=point.pk).save()
    assert Revision.current() == revision


def test_history_outlives_the_record_and_its_parts(db):
    compound = Compound.objects.create(name="Short-lived")
    synonym = compound.synonyms.create(name="Brief")
    Compound.objects.filter(pk=compound.pk).delete()
    assert history(compound)[-1].before["name"] == "Short-lived"
    assert history(synonym)[-1].action == "deleted"


def test_a_failed_change_leaves_nothing(db):
    revision = Revision.current()
    with pytest.raises(IntegrityError), change():
        Compound.objects.create(name="First half")
        Compound.objects.create(name="Second half", molar_mass_g_mol=-1)
    assert not Compound.objects.filter(name="First half").exists()
    assert Revision.current() == revision


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM solubility_db_change",
        "UPDATE solubility_db_change SET action = 'created'",
        "UPDATE solubility_db_revision SET author = 'someone else'",
        "UPDATE solubility_db_measurement SET mole_fraction = 1.5 WHERE status = 'ok'",
        "UPDATE solubility_db_measurement SET status = 'excluded'",
        "UPDATE solubility_db_measurement SET expanded_uncertainty = -1",
        "UPDATE solubility_db_source SET doi = '10.1234/same'",
    ],
)
def test_the_database_itself_refuses(db, statement):
    with pytest.raises(DatabaseError), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def test_expressions_cannot_slip_past_history(point):
    with pytest.raises(ValueError, match="History"):
        Measurement.objects.update(pressure_mpa=F("pressure_mpa") * 10)


def test_nan_is_refused_by_name(point):
    point.expanded_uncertainty = math.nan
    with pytest.raises(RefusalError, match="expanded_uncertainty"):
        point.save()


def test_a_density_is_stored_once(point):
    point.dataset.measurements.create(temperature_k=308, pressure_mpa=12, mole_fraction=2.1e-5)
    assert CO2Density.objects.filter(temperature_k=308, pressure_mpa=12).count() == 1


@pytest.mark.parametrize("values", [(308, 15, 0), (12, 308, 1e-5), (5000, 15, 1e-5)])
def test_an_impossible_point_is_stored_as_filed_and_flagged(point, values):
    names = ("temperature_k", "pressure_mpa", "mole_fraction")
    stored = point.dataset.measurements.create(**dict(zip(names, values, strict=True)))
    stored.refresh_from_db()
    assert stored.status == "flagged"
    assert tuple(getattr(stored, name) for name in names) == values


def test_what_is_referred_to_cannot_be_deleted(point):
    with pytest.raises(ProtectedError):
        point.dataset.compound.delete()


def test_slugs_are_unique_and_survive_renaming(db):
    first, second = (Compound.objects.create(name=name) for name in ("(R)-Test", "(r)-test"))
    first.name = "Renamed"
    first.save()
    assert (first.slug, second.slug) == ("r-test", "r-test-2")
