"""Background jobs and their progress."""

from typing import Any

from django_filters import ChoiceFilter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.routers import BaseRouter

from analysis.jobs.queue import fail_abandoned
from analysis.models import Job
from api.base import ReadOnlyViewSet
from api.filters import filterset


class JobRefusalSerializer(serializers.Serializer):
    dataset = serializers.IntegerField()
    model = serializers.CharField()
    detail = serializers.CharField()


class JobSerializer(serializers.ModelSerializer):
    url = serializers.HyperlinkedIdentityField("job-detail")
    fits = serializers.ListField(
        child=serializers.IntegerField(), help_text="Ids of the fits made or reused so far."
    )
    refusals = JobRefusalSerializer(many=True)

    class Meta:
        model = Job
        exclude = ["request_hash", "heartbeat_at"]


class JobViewSet(ReadOnlyViewSet):
    """Fits being made in the background. Read a job until it is `done` or `failed`."""

    queryset = Job.objects.all()
    serializer_class = JobSerializer
    filterset_class = filterset(status=ChoiceFilter("status", choices=Job.Status.choices))
    search_fields = ["requested_by", "error"]
    ordering_fields = ["status"]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        fail_abandoned()


def register(router: BaseRouter) -> None:
    router.register("jobs", JobViewSet)
