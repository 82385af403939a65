"""The front page: what the repository holds, and the ways in."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from solubility_db.models import Dataset, Measurement, ReportedSummary, Source


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    holdings = {
        "measurements": Measurement.objects.count(),
        "datasets": Dataset.objects.count(),
        "summaries": ReportedSummary.objects.count(),
        "sources": Source.objects.count(),
    }
    return render(request, "solubility_web/home.html", {"holdings": holdings})
