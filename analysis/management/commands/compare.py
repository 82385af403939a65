"""Compare drugs: ranges, crossover, solubility at one state, enthalpies or the model league."""

import csv
import json
from typing import Any

from django.core.management.base import CommandParser

from analysis.comparisons import COMPARISONS, Selection
from solubility_db.csv_layout import guard_text
from solubility_db.management.base import RepositoryCommand


class Command(RepositoryCommand):
    def add_arguments(self, parser: CommandParser) -> None:
        tables = parser.add_subparsers(dest="table", required=True)
        for key, comparison in COMPARISONS.items():
            about = (comparison.make.__doc__ or "").replace("%", "%%")
            add = tables.add_parser(key, help=about.partition("\n")[0]).add_argument
            add("--compound", action="append", default=[], metavar="NAME", help="may be repeated")
            add("--class", dest="compound_class", default="", metavar="CLASS")
            add("--format", choices=["csv", "json"], default="csv")
            for name, kind in comparison.arguments.items():
                flag = f"--{name.replace('_', '-')}"
                if kind is bool:
                    add(flag, action="store_true")
                else:
                    add(flag, type=kind, required=True)

    def handle(self, *, table: str, **options: Any) -> None:
        comparison = COMPARISONS[table]
        selection = Selection(options["compound"], options["compound_class"])
        rows = comparison.rows(selection, **{name: options[name] for name in comparison.arguments})
        if options["format"] == "json":
            self.stdout.write(json.dumps(rows, indent=1, ensure_ascii=False))
            return
        writer = csv.writer(self.stdout, lineterminator="\n")
        writer.writerow(comparison.columns)
        for row in rows:
            writer.writerow(guard_text(c) if isinstance(c, str) else c for c in row.values())
