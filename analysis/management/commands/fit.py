"""Fit models to a stored dataset, to every dataset, or to a file.

Fits of stored datasets are kept and reused until the data change. Nothing of a file is stored.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from rich.console import Console
from rich.progress import Progress

from analysis.fit_output import as_json, as_text
from analysis.inputs import Inputs, binary_datasets
from analysis.methods import DEFAULT_OBJECTIVE, Method, choose_methods
from analysis.refits import calculate, outcomes, refit
from solubility_db.errors import RefusalError
from solubility_db.importers.drafts import ImportOptions, Problem
from solubility_db.management.base import RepositoryCommand
from solubility_db.models import Dataset, Fit, Measurement
from solubility_db.models.datasets import BINARY
from solubility_models import OBJECTIVES, list_models


@dataclass(frozen=True)
class Subject:
    title: str
    inputs: Inputs
    notes: list[str]
    make: Callable[[Inputs, Method], Fit]


def _stored_subject(dataset: Dataset) -> Subject:
    unused = dataset.measurements.exclude(status=Measurement.Status.OK).order_by("pk")
    notes = [f"Left out, {point}: {point.status}" for point in unused]
    return Subject(f"Dataset {dataset.pk}: {dataset}", Inputs.of_dataset(dataset.pk), notes, refit)


def _named_datasets(name: str | None) -> list[Dataset]:
    if not name:
        return list(Dataset.objects.filter(BINARY).order_by("pk"))
    if name.isdecimal() and len(name) < 19:
        if datasets := list(Dataset.objects.filter(pk=int(name))):
            return datasets
        raise RefusalError(f"There is no file or dataset {name}.")
    try:
        return binary_datasets(name)
    except RefusalError as error:
        raise RefusalError(f"There is no file {name}. {error}") from error


def _located(file_name: str, problem: Problem) -> str:
    row = "" if problem.row is None else f"row {problem.row}"
    return f"{', '.join(filter(None, (file_name, row, problem.column)))}: {problem.message}"


def _file_subjects(path: Path, options: ImportOptions) -> Iterator[Subject]:
    from solubility_db.importers.files import files_at
    from solubility_db.importers.pipeline import import_file, read_file

    for file in files_at(path):
        if file.fault:
            raise RefusalError(f"{file.name}: {file.fault}")
        name, used = Path(file.name).name, options
        reading = read_file(file.data, name, used)
        names_compound = any(column.quantity == "compound" for column in reading.columns)
        if reading.problems and not (options.compound or names_compound):
            # An import needs the solute's name. A fit does not.
            used = replace(options, compound="unnamed solute")
            reading = read_file(file.data, name, used)
        if reading.problems:
            raise RefusalError("\n".join(_located(file.name, p) for p in reading.problems))
        # The user sees no preview, so say how the columns were understood.
        read_as = [
            f"Column {column.header!r} read as {column.quantity} {column.unit}".rstrip()
            for column in reading.columns
            if column.quantity
        ]
        skipped = [f"Skipped {block.locator}: {block.reason}" for block in reading.skipped]
        # A dry run, for the checks: a mislabelled isotherm would give confident, wrong parameters.
        checked = import_file(file.data, name, used, user="fit", dry_run=True)
        findings = [f"Check ({found.severity}): {found.message}" for found in checked.findings]
        for draft in reading.datasets:
            inputs, left_out = Inputs.of_draft(draft)
            title = ", ".join(filter(None, (file.name, draft.locator, draft.compound.name)))
            mass = f"Molar mass: {inputs.molar_mass_g_mol or 'unknown'} g/mol"
            notes = [
                *read_as,
                mass,
                *reading.notes,
                *skipped,
                *findings,
                *(f"Left out, {p}" for p in left_out),
            ]
            yield Subject(title, inputs, notes, calculate)


def _option(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise RefusalError(f"Write an option as NAME=VALUE, not {text!r}.")
    return name, value


class Command(RepositoryCommand):
    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("target", nargs="?", metavar="FILE_OR_DATASET", help="file, dataset id or compound")
        add(
            "--all",
            action="store_true",
            dest="everything",
            help="every dataset; with one, every model",
        )
        add("--model", action="append", metavar="KEY", help="repeatable; default: all correlations")
        add("--objective", default=DEFAULT_OBJECTIVE, choices=list(OBJECTIVES))
        add("--option", action="append", metavar="NAME=VALUE", help="such as density=reported")
        add("--property-set", default="", metavar="NAME", help="for thermodynamic models")
        add("--compound", default="", metavar="NAME", help="the solute of a file that names none")
        add("--molar-mass", type=float, metavar="M", help="of a file's solute, in g/mol")
        add("--format", default="text", choices=["text", "json"])

    def handle(self, *, target: str | None, everything: bool, **given: Any) -> None:
        if not (target or everything):
            raise RefusalError("Give a file, a dataset's id, a compound, or --all.")
        options = dict(map(_option, given["option"] or ()))
        keys = given["model"] or [model.key for model in list_models() if target and everything]
        methods = choose_methods(keys, given["objective"], options, given["property_set"])
        subjects = self._subjects(target, given["compound"], given["molar_mass"])
        reports = []
        with Progress(
            console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
        ) as progress:
            task = progress.add_task("Fitting", total=len(subjects) * len(methods))
            for subject in subjects:
                made = []
                for outcome in outcomes(partial(subject.make, subject.inputs), methods):
                    made.append(outcome)
                    progress.advance(task)
                reports.append((subject.title, subject.notes, made))
        results = [result for *_, made in reports for _, result in made]
        refusals = [str(result) for result in results if not isinstance(result, Fit)]
        if len(refusals) == len(results):
            reasons = list(dict.fromkeys(refusals))[:3] or ["No solubility data were found."]
            raise RefusalError(f"Nothing could be fitted. {' '.join(reasons)}")
        self.stdout.write((as_json if given["format"] == "json" else as_text)(reports))
        if refusals and given["model"] and target:
            raise RefusalError(f"{len(refusals)} of the fits asked for failed. {refusals[0]}")

    def _subjects(
        self, target: str | None, compound: str, molar_mass: float | None
    ) -> list[Subject]:
        if target and Path(target).is_file():
            stated = ImportOptions(compound=compound, molar_mass_g_mol=molar_mass)
            return list(_file_subjects(Path(target), stated))
        datasets = _named_datasets(target)
        if compound or molar_mass is not None:
            raise RefusalError("--compound and --molar-mass describe a file, not a stored dataset.")
        return [_stored_subject(dataset) for dataset in datasets]
