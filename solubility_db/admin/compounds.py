from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from solubility_db.admin.base import RecordAdmin, RecordInline
from solubility_db.admin.printed import corrections_column
from solubility_db.models import (
    ClassMembership,
    Compound,
    CompoundClass,
    PropertySet,
    SoluteProperty,
    Synonym,
)


class SynonymInline(RecordInline):
    model = Synonym
    fields = ["name"]


class MembershipInline(RecordInline):
    model = ClassMembership
    autocomplete_fields = ["compound", "compound_class", "source"]


@admin.register(Compound)
class CompoundAdmin(RecordAdmin):
    list_display = ["name", "cas", "formula", "molar_mass_g_mol", "inchikey"]
    list_filter = ["memberships__compound_class"]
    search_fields = ["name", "slug", "synonyms__name", "cas", "formula", "inchikey"]
    ordering = ["folded_name"]
    inlines = [SynonymInline, MembershipInline]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["slug"] if obj else []  # Scripts and links use it.


@admin.register(CompoundClass)
class ClassAdmin(RecordAdmin):
    list_display = ["name", "description"]
    search_fields = ["name"]
    inlines = [MembershipInline]


class PropertyInline(RecordInline):
    model = SoluteProperty
    autocomplete_fields = ["source"]
    readonly_fields = [corrections_column]  # type: ignore[list-item]


@admin.register(PropertySet)
class PropertySetAdmin(RecordAdmin):
    list_display = ["compound", "name", "kind", "source"]
    list_filter = ["kind"]
    list_select_related = ["compound", "source"]
    search_fields = ["compound__name", "name"]
    autocomplete_fields = ["compound", "source"]
    inlines = [PropertyInline]
