"""Solute properties, in their sets."""

from django_filters import ChoiceFilter
from rest_framework import serializers
from rest_framework.routers import BaseRouter

from api.base import RecordSerializer, RecordViewSet, compound_field
from api.filters import IdFilter, filterset, of_compound, of_source
from solubility_db.models import PropertySet, SoluteProperty


class PropertySetSerializer(RecordSerializer):
    compound = compound_field()

    class Meta:
        model = PropertySet
        fields = "__all__"


class PropertySetViewSet(RecordViewSet):
    """Properties of one compound that belong together, such as those one paper used."""

    queryset = PropertySet.objects.select_related("compound")
    serializer_class = PropertySetSerializer
    filterset_class = filterset(
        **of_compound("compound"),
        **of_source("source"),
        kind=ChoiceFilter("kind", choices=PropertySet.Kind.choices),
    )
    search_fields = ["name", "compound__name"]
    ordering_fields = ["name", ("compound", "compound__slug")]


class PropertySerializer(RecordSerializer):
    compound = serializers.CharField(source="property_set.compound.slug", read_only=True)

    class Meta:
        model = SoluteProperty
        fields = "__all__"


class PropertyViewSet(RecordViewSet):
    """One value with its origin and method. The name of its `quantity` carries the unit."""

    queryset = SoluteProperty.objects.select_related("property_set__compound")
    serializer_class = PropertySerializer
    filterset_class = filterset(
        **of_compound("property_set__compound"),
        **of_source("source", "property_set__source"),
        property_set=IdFilter("property_set"),
        quantity=ChoiceFilter("quantity", choices=SoluteProperty.Quantity.choices),
        origin=ChoiceFilter("origin", choices=SoluteProperty.Origin.choices),
    )
    search_fields = ["property_set__compound__name", "quantity", "method"]
    ordering_fields = ["quantity", "value", "temperature_k"]


def register(router: BaseRouter) -> None:
    router.register("property-sets", PropertySetViewSet)
    router.register("properties", PropertyViewSet)
