"""Upload or paste a table, see how it was read, then store it."""

import base64
import binascii
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from solubility_db.accounts import is_curator
from solubility_db.admin.base import ReadOnlyAdmin
from solubility_db.errors import RefusalError
from solubility_db.importers.drafts import ImportOptions
from solubility_db.importers.pipeline import import_file, read_file
from solubility_db.importers.undo import undo_import
from solubility_db.models import Import

# The file travels back with the preview page, so nothing is left behind if it is abandoned.
MAX_UPLOAD_BYTES = 10_000_000
PREVIEW_POINTS = 40
COLUMN_PREFIX = "column:"
SUGGESTED_COLUMNS = (
    *("T (K)", "T (°C)", "P (MPa)", "P (bar)", "P (kPa)", "P (atm)", "P (psi)"),
    *("y", "y × 10^4", "y × 10^5", "y × 10^6", "S (g/L)", "S (mol/L)", "mass fraction"),
    *("density (kg/m3)", "cosolvent (mol%)", "compound", "ignore"),
)
OPTION_FIELDS = ("compound", "molar_mass_g_mol", "doi", "cosolvent", "sheet", "encoding")


class ImportForm(forms.Form):
    file = forms.FileField(required=False, help_text="CSV, TSV, xlsx, xls or ThermoML.")
    text = forms.CharField(
        label="Or paste a table",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "cols": 80}),
    )
    compound = forms.CharField(required=False, help_text="Unless the table has such a column.")
    molar_mass_g_mol = forms.FloatField(label="Molar mass (g/mol)", required=False)
    doi = forms.CharField(label="DOI", required=False)
    cosolvent = forms.CharField(required=False)
    sheet = forms.CharField(required=False)
    encoding = forms.CharField(required=False, help_text="Such as cp1251, if names look wrong.")
    kept_name = forms.CharField(required=False, widget=forms.HiddenInput)
    kept_data = forms.CharField(required=False, widget=forms.HiddenInput)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if file := given.get("file"):
            if file.size > MAX_UPLOAD_BYTES:
                raise forms.ValidationError("Use the import_data command for a file over 10 MB.")
            self.content, self.name = file.read(), file.name
            kept = {"kept_name": self.name, "kept_data": base64.b64encode(self.content).decode()}
            self.data = {**dict(self.data.items()), "text": "", **kept}
        elif given.get("text", "").strip():
            self.content, self.name = given["text"].encode(), "pasted text"
        elif given.get("kept_data"):
            try:
                self.content, self.name = base64.b64decode(given["kept_data"]), given["kept_name"]
            except binascii.Error as error:
                raise forms.ValidationError("Choose the file again.") from error
        else:
            raise forms.ValidationError("Choose a file or paste a table.")
        return given

    def options(self) -> ImportOptions:
        columns = {
            name.removeprefix(COLUMN_PREFIX): value.strip()
            for name, value in self.data.items()
            if name.startswith(COLUMN_PREFIX) and value.strip()
        }
        return ImportOptions(columns=columns, **{n: self.cleaned_data[n] for n in OPTION_FIELDS})


@admin.register(Import)
class ImportAdmin(ReadOnlyAdmin):
    list_display = ["file_name", "created_at", "points", "undone_at"]
    search_fields = ["file_name"]
    actions = ["undo"]

    def points(self, record: Import) -> int:
        return int(record.report.get("points_added", 0))

    def has_add_permission(self, request: HttpRequest) -> bool:
        return is_curator(request.user)

    @admin.action(description="Undo the selected imports", permissions=["add"])
    def undo(self, request: HttpRequest, queryset: QuerySet) -> None:
        for record in queryset.order_by("-pk"):
            try:
                removed = undo_import(record.pk, user=request.user)
                self.message_user(request, f"{record}: removed {removed} points.")
            except RefusalError as refusal:
                self.message_user(request, str(refusal), messages.ERROR)

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
        context = self.admin_site.each_context(request) | {"title": "Import data", "form": form}
        if form.is_valid():
            options = form.options()
            # A newly chosen file is always previewed first.
            dry_run = "store" not in request.POST or bool(request.FILES)
            report = import_file(
                form.content, form.name, options, user=request.user, dry_run=dry_run
            )
            if report.import_id:
                added = (
                    f"Stored {report.points_added} points, with {len(report.findings)} findings."
                )
                self.message_user(request, added, messages.SUCCESS)
                return redirect("admin:solubility_db_import_changelist")
            datasets = read_file(form.content, form.name, options).datasets
            context |= {
                "report": report,
                "points": [(d.compound.name, p) for d in datasets for p in d.points][
                    :PREVIEW_POINTS
                ],
                "columns": [
                    (column, key, options.columns.get(key, ""))
                    for number, column in enumerate(report.columns, 1)
                    for key in [_column_key(column.header, number, report.columns)]
                ],
                "suggested_columns": SUGGESTED_COLUMNS,
            }
        return render(request, "admin/solubility_db/import_form.html", context)


def _column_key(header: str, number: int, columns: list[Any]) -> str:
    """A column's header, or its number where that would not tell it from another."""
    is_unique = sum(column.header == header for column in columns) == 1
    return " ".join(header.split()) if header and is_unique else str(number)
