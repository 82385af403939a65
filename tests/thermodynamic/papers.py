"""The four papers' points, and the solute properties with which the reference fits were made."""

import csv
from pathlib import Path

from solubility_models import Points, Solute

REFERENCE = Path(__file__).parents[1] / "reference"

SOLUTES = {
    "lenalidomide": Solute(
        melting_point_k=560.65,
        critical_temperature_k=1006.12,
        critical_pressure_mpa=3.654,
        acentric_factor=0.64,
        solid_volume_cm3_mol=166.4,
        fusion_enthalpy_kj_mol=46.87,
        sublimation_pressure_pa={308: 1.13e-06, 318: 4.31e-06, 328: 1.498e-05, 338: 4.339e-05},
    ),
    "crizotinib": Solute(
        critical_temperature_k=485.25,
        critical_pressure_mpa=1.4102,
        acentric_factor=0.4394,
        solid_volume_cm3_mol=321.2,
        sublimation_pressure_pa={308: 0.01072, 318: 0.01628, 328: 0.02398, 338: 0.03433},
    ),
    "sulfasalazine": Solute(
        melting_point_k=513.1,
        critical_temperature_k=1177.3,
        critical_pressure_mpa=1.76,
        acentric_factor=0.495,
        solid_volume_cm3_mol=421.4,
        fusion_enthalpy_kj_mol=11.605101,
        sublimation_pressure_pa={313: 8.33e-05, 323: 0.000352, 333: 0.00136, 343: 0.00481},
        pc_saft=(7.35, 4.13, 309.0),
    ),
    "favipiravir": Solute(
        melting_point_k=465.9,
        critical_temperature_k=878.71,
        critical_pressure_mpa=6.682,
        acentric_factor=0.5799,
        solid_volume_cm3_mol=97.53,
        fusion_enthalpy_kj_mol=25.0,
        sublimation_pressure_pa={308: 0.00243, 318: 0.00886, 328: 0.0294, 338: 0.09},
    ),
}


def rows(name):
    with (REFERENCE / name).open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def points_of(compound, temperature_k=""):
    chosen = [
        row
        for row in rows("paper_points.csv")
        if row["compound"] == compound and temperature_k in ("", row["temperature_k"])
    ]
    names = ("temperature_k", "pressure_mpa", "mole_fraction")
    return Points(*([float(row[name]) for row in chosen] for name in names))
