"""Predicted solubility at any temperature and pressure."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import BaseRouter

from analysis.inputs import binary_datasets
from analysis.methods import Method
from analysis.predictions import fit_for_prediction, predict
from api.filters import LARGEST_ID, refuse_unknown_parameters
from api.resources.densities import DensityStateSerializer
from api.schema import RepositorySchema
from solubility_db.errors import RefusalError
from solubility_db.models import Fit

DEFAULT_MODEL = "chrastil"


class PredictionQuerySerializer(DensityStateSerializer):
    fit = serializers.IntegerField(
        required=False, min_value=1, max_value=LARGEST_ID, help_text="A stored, current refit."
    )
    dataset = serializers.IntegerField(required=False, min_value=1, max_value=LARGEST_ID)
    compound = serializers.CharField(required=False, help_text="One that has a single dataset.")
    model = serializers.CharField(required=False, help_text=f"{DEFAULT_MODEL} by default.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if len(attrs.keys() & {"fit", "dataset", "compound"}) != 1:
            raise RefusalError("Give exactly one of fit, dataset and compound.")
        if "fit" in attrs and "model" in attrs:
            raise RefusalError("A fit has its own model: leave model out.")
        return attrs


class PredictionSerializer(serializers.Serializer):
    compound = serializers.CharField(source="fit.dataset.compound.slug")
    dataset = serializers.IntegerField(source="fit.dataset_id")
    model = serializers.CharField(source="fit.model")
    fit = serializers.IntegerField(source="fit.pk", allow_null=True, help_text="Null: not stored.")
    aard = serializers.FloatField(source="fit.aard", help_text="Of the fit, in per cent.")
    temperature_k = serializers.FloatField()
    pressure_mpa = serializers.FloatField()
    density_kg_m3 = serializers.FloatField()
    mole_fraction = serializers.FloatField()
    solubility_g_l = serializers.FloatField(allow_null=True, help_text="Needs a molar mass.")
    extrapolated = serializers.BooleanField()
    outside = serializers.ListField(
        child=serializers.CharField(), help_text="The quantities beyond their fitted range."
    )
    fitted_ranges = serializers.DictField(
        child=serializers.ListField(child=serializers.FloatField())
    )
    warnings = serializers.ListField(child=serializers.CharField())


class SingleAnswerSchema(RepositorySchema):
    def _is_list_view(self, serializer: Any = None) -> bool:
        return False


def _only_dataset(compound: str) -> int:
    ids = [dataset.pk for dataset in binary_datasets(compound)]
    if len(ids) > 1:
        raise RefusalError(f"{compound!r} has several datasets. Give dataset, one of {ids}.")
    return ids[0]


class PredictionViewSet(viewsets.ViewSet):
    schema = SingleAnswerSchema()

    @extend_schema(parameters=[PredictionQuerySerializer], responses=PredictionSerializer)
    def list(self, request: Request) -> Response:
        """The solubility at one state, never from a stale fit. Nothing is stored."""
        query = PredictionQuerySerializer(data=request.query_params)
        refuse_unknown_parameters(request, query.fields.keys())
        query.is_valid(raise_exception=True)
        asked = query.validated_data
        if "fit" not in asked:
            method = Method.checked(asked.get("model", DEFAULT_MODEL))
            dataset_id = asked.get("dataset") or _only_dataset(asked["compound"])
            fit = fit_for_prediction(dataset_id, method)
        elif stored := Fit.objects.filter(pk=asked["fit"]).first():
            fit = stored
        else:
            raise RefusalError(f"There is no fit {asked['fit']}.")
        predicted = predict(fit, asked["temperature_k"], asked["pressure_mpa"])
        return Response(PredictionSerializer(predicted).data)


def register(router: BaseRouter) -> None:
    router.register("predictions", PredictionViewSet, basename="prediction")
