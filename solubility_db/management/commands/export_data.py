"""Write measurements as CSV, whatever their status."""

import io
import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from solubility_db.errors import RefusalError
from solubility_db.exporters.csv_export import write_csv
from solubility_db.management.base import RepositoryCommand
from solubility_db.selection import select_datasets


class Command(RepositoryCommand):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--compound", default="", metavar="NAME", help="slug, name or CAS")
        parser.add_argument("--doi", default="")
        parser.add_argument("--format", default="csv", choices=["csv"])
        parser.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")

    def handle(self, *, compound: str, doi: str, output: Path | None, **_: Any) -> None:
        datasets = select_datasets(compound, doi)
        if output is None:
            if isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(newline="")  # Windows would double the line ends.
            write_csv(datasets, self.stdout)
            return
        partial = output.with_name(f"{output.name}.partial")
        try:
            with partial.open("w", encoding="utf-8", newline="") as sink:
                count = write_csv(datasets, sink)
            partial.replace(output)
        except OSError as error:
            raise RefusalError(f"Cannot write {output}: {error.strerror}.") from error
        finally:
            partial.unlink(missing_ok=True)
        self.stderr.write(f"Wrote {count} measurements to {output}.", style_func=str)
