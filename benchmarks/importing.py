"""How fast, and in how much memory, `import_data` runs. Each run has a new repository.

Give a folder of ThermoML articles to time them too: python -m benchmarks.importing FOLDER
"""

import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.importing.articles import ACID, ETHANOL, article, block

ARTICLES_WITHOUT_CO2 = 3000
TABLE_ROWS = (500, 5000)

# Start-up and the loading of libraries are timed apart from the import, by a first tiny table.
CHILD = """
import io, sys, time, django
from django.core.management import call_command
started = time.perf_counter()
django.setup()
for arguments in ([sys.argv[1], "--compound", "first"], sys.argv[2:]):
    last = time.perf_counter()
    call_command("import_data", *arguments, stdout=io.StringIO())
try:
    from resource import RUSAGE_SELF, getrusage
    peak = getrusage(RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
except ImportError:
    peak = "nan"
print(time.perf_counter() - last, last - started, peak)
"""


def write_table(path: Path, rows: int) -> Path:
    lines = ["T (K),P (MPa),y"]
    for row in range(rows):
        temperature_k, pressure_mpa = 308 + 10 * (row % 4), 12 + 25 * row / rows
        lines.append(
            f"{temperature_k},{pressure_mpa:.4f},{pressure_mpa * temperature_k * 1e-8:.4e}"
        )
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def write_archive(path: Path) -> Path:
    rows = [(280 + row / 4, 101, row / 1000) for row in range(200)]
    data = article(block(rows, components=(ETHANOL, ACID)), compounds=(ETHANOL, ACID))
    with tarfile.open(path, "w:gz", compresslevel=1) as archive:
        for number in range(ARTICLES_WITHOUT_CO2):
            for suffix in ("xml", "json"):  # The archive has each article in both forms.
                member = tarfile.TarInfo(f"10.5555/{number}.{suffix}")
                member.size = len(data)
                archive.addfile(member, io.BytesIO(data))
    return path


def run(*arguments: str | Path) -> tuple[float, float, float]:
    """Seconds for the import, seconds to start, and peak memory in MB."""
    with TemporaryDirectory() as home:
        environment = os.environ | {
            "SOLUBILITY_DB_HOME": home,
            "DJANGO_SETTINGS_MODULE": "solubility_db.settings",
        }
        environment.pop("DATABASE_URL", None)
        first = write_table(Path(home) / "first.csv", 4)
        command = [sys.executable, "-c", CHILD, str(first), *map(str, arguments)]
        output = subprocess.check_output(command, env=environment, text=True)
    import_s, start_s, peak_mb = map(float, output.split()[-3:])
    return import_s, start_s, peak_mb


def main() -> None:
    for folder in sys.argv[1:]:
        import_s, start_s, peak_mb = run(folder)
        print(f"{folder}: {import_s:.1f} s after {start_s:.1f} s to start, {peak_mb:.0f} MB")
    with TemporaryDirectory() as scratch:
        import_s = run(write_archive(Path(scratch) / "archive.tgz"))[0]
        print(f"Articles without CO2, from a .tgz: {ARTICLES_WITHOUT_CO2 / import_s:.0f} a second")
        small_s, large_s = (
            run(write_table(Path(scratch) / "table.csv", rows), "--compound", "second")[0]
            for rows in TABLE_ROWS
        )
        print(
            f"Tables of {TABLE_ROWS[0]} and {TABLE_ROWS[1]} rows: {small_s:.2f} s and "
            f"{large_s:.2f} s, a ratio of {large_s / small_s:.1f}"
        )


if __name__ == "__main__":
    main()
