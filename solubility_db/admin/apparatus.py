from django.contrib import admin

from solubility_db.admin.base import RecordAdmin, RecordInline
from solubility_db.models import Apparatus, Validation, ValidationPoint


@admin.register(Apparatus)
class ApparatusAdmin(RecordAdmin):
    list_display = ["name", "source", "method", "analysis"]
    list_select_related = ["source"]
    search_fields = ["name", "method", "analysis", "source__authors"]
    autocomplete_fields = ["source"]


class ValidationPointInline(RecordInline):
    model = ValidationPoint
    autocomplete_fields = ["literature_source"]


@admin.register(Validation)
class ValidationAdmin(RecordAdmin):
    list_display = ["apparatus", "compound"]
    list_select_related = ["apparatus", "compound"]
    search_fields = ["apparatus__name", "compound__name"]
    autocomplete_fields = ["apparatus", "compound"]
    inlines = [ValidationPointInline]
