"""Who changed what, when and why."""

from django_filters import CharFilter, ChoiceFilter
from rest_framework import serializers
from rest_framework.routers import BaseRouter

from api.base import ReadOnlyViewSet
from api.filters import IdFilter, filterset
from solubility_db.models import Change


class ChangeSerializer(serializers.ModelSerializer):
    created_at = serializers.DateTimeField(source="revision.created_at")
    author = serializers.CharField(source="revision.author")
    reason = serializers.CharField(source="revision.reason", allow_blank=True)

    class Meta:
        model = Change
        fields = "__all__"


class HistoryViewSet(ReadOnlyViewSet):
    """Every change to every record, with the values before and after."""

    queryset = Change.objects.select_related("revision")
    serializer_class = ChangeSerializer
    filterset_class = filterset(
        record_type=CharFilter("record_type"),
        record_id=IdFilter("record_id"),
        revision=IdFilter("revision"),
        author=CharFilter("revision__author"),
        action=ChoiceFilter("action", choices=Change.Action.choices),
    )
    search_fields = ["revision__reason", "revision__author"]


def register(router: BaseRouter) -> None:
    router.register("history", HistoryViewSet)
