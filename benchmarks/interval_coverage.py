"""How often the 95 % prediction interval holds a point that was left out.

Takes a folder of ThermoML files. From each binary dataset of ten points or more, every fifth
point is left out; the model is recommended and fitted without them.
"""

import sys
import time
from pathlib import Path

import numpy as np

from benchmarks.thermodynamic_survey import binary_datasets, points_of
from solubility_models import ModelError, Points, Solute
from solubility_models.inference import bootstrap, league, recommend


def main(folder: Path) -> None:
    covered: list[bool] = []
    seconds = []
    for number, draft in enumerate(binary_datasets(folder)):
        try:
            points = points_of(draft)
        except ModelError:
            continue
        if len(points) < 10 or np.median(points.mole_fraction) > 0.5:
            continue
        out = np.arange(len(points)) % 5 == number % 5
        columns = points.temperature_k, points.pressure_mpa, points.mole_fraction
        kept = Points(*(column[~out] for column in columns))
        standings = league(kept, Solute(molar_mass=draft.compound.molar_mass_g_mol))
        if (best := recommend(standings, len(kept.isotherms))) is None:
            continue
        started = time.perf_counter()
        spread = bootstrap(best.result, kept)
        seconds.append(time.perf_counter() - started)
        temperature_k, pressure_mpa, y = (column[out] for column in columns)
        at = best.result.predict_detailed(temperature_k, pressure_mpa)
        low, high = spread.prediction_interval(best.result, at)
        covered += ((low <= y) & (y <= high)).tolist()
    print(f"{np.mean(covered):.1%} of {len(covered)} points left out of {len(seconds)} datasets")
    print(f"1,000 resamples: {1000 * np.median(seconds):.1f} ms (median)")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
