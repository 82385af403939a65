import csv
import io

import pytest

from solubility_db.models import Compound, Dataset, Measurement


def table(api, key, **query):
    response = api.get(f"/api/v1/comparisons/{key}/", query)
    assert response.status_code == 200, response.content
    return response.json()["results"]


def test_crossover_table(api):
    rows = table(api, "crossover")
    assert sum(row["basis"] == "quoted" for row in rows) == 38
    ours = {row["compound"]: row for row in rows if row["basis"] == "measured"}
    # Worked out independently from the papers' tables: the sign change, and the pairs' crossings.
    expected = {
        "lenalidomide": (17.9, 17.6, 18.9),
        "crizotinib": (14.4, 13.9, 14.6),
        "sulfasalazine": (14.3, 14.0, 15.0),
        "favipiravir": (18.3, 17.4, 19.2),
    }
    for slug, values in expected.items():
        row = ours[slug]
        found = row["crossover_mpa"], row["region_min_mpa"], row["region_max_mpa"]
        assert found == pytest.approx(values, abs=0.15)
        assert row["crossover_mpa_low"] < row["crossover_mpa"] < row["crossover_mpa_high"]


def test_anticancer_table(run_command):
    rows = list(
        csv.DictReader(io.StringIO(run_command("compare", "ranges", "--class", "anticancer")))
    )
    assert len(rows) == 22
    (crizotinib,) = (row for row in rows if row["compound"] == "crizotinib")
    assert float(crizotinib["mole_fraction_min"]) == pytest.approx(1.56e-6)
    assert float(crizotinib["mole_fraction_max"]) == pytest.approx(12.19e-6)
    assert crizotinib["process_hint"].startswith("antisolvent")


def test_ranking_at_one_state(api):
    rows = table(api, "solubility", temperature_k=328, pressure_mpa=24)
    assert [r["compound"] for r in rows] == [
        "favipiravir",
        "sulfasalazine",
        "lenalidomide",
        "crizotinib",
    ]
    assert rows[0]["mole_fraction_low"] < 4.75e-4 < rows[0]["mole_fraction_high"]
    assert rows[2]["solubility_g_l"] == pytest.approx(0.274, rel=0.1)


def test_extrapolation_must_be_asked_for(api):
    state = {"temperature_k": 328, "pressure_mpa": 29, "compound": "crizotinib"}
    assert table(api, "solubility", **state) == []
    assert "outside" in table(api, "solubility", **state, unranked=True)[0]["reason"]
    assert table(api, "solubility", **state, extrapolate=True)[0]["extrapolated"] is True


def test_enthalpies_follow_edits(api):
    (row,) = table(api, "enthalpies", compound="crizotinib")
    # −R × the coefficients of 1/T in tests/reference/paper_correlations.csv.
    assert row["total_kj_mol"] == pytest.approx(8.314e-3 * 3288.0, rel=0.02)
    assert row["solvation_kj_mol"] == pytest.approx(8.314e-3 * (3288.0 - 5914.6), rel=0.03)
    assert row["solvation_kj_mol_low"] < row["solvation_kj_mol"] < row["solvation_kj_mol_high"]
    Measurement.objects.filter(dataset=row["dataset"], temperature_k__gt=310).update(
        exclusion_reason="x"
    )
    (row,) = table(api, "enthalpies", compound="crizotinib")
    assert row["total_kj_mol"] is None
    assert "two isotherms" in row["reason"]


def test_mixtures_stay_out_and_empty_datasets_say_why(api):
    solute, cosolvent = (Compound.objects.create(name=name) for name in ("Solute", "Cosolvent"))
    Dataset.objects.create(compound=solute, cosolvent=cosolvent)
    empty = Dataset.objects.create(compound=solute)
    for key in ("ranges", "crossover", "enthalpies", "league"):
        (row,) = table(api, key, compound="solute")
        assert row["dataset"] == empty.pk
        assert "no points" in row["reason"]


@pytest.mark.parametrize("query", ["class=unheard-of", "compound=unheard-of", "unheard-of=1"])
def test_an_unknown_selection_is_refused(api, query):
    response = api.get(f"/api/v1/comparisons/ranges/?{query}")
    assert (response.status_code, "unheard-of" in response.text) == (400, True)
