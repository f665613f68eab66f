from rest_framework import serializers, viewsets

from inspections.models import ElementCondition, Inspection


class ElementConditionSerializer(serializers.ModelSerializer):
    quantities = serializers.ListField(child=serializers.FloatField(), help_text="By state, in the element's SI unit.")

    class Meta:
        model = ElementCondition
        fields = ["element", "quantities"]


class InspectionSerializer(serializers.ModelSerializer):
    conditions = ElementConditionSerializer(many=True, read_only=True)

    class Meta:
        model = Inspection
        fields = [
            *("id", "bridge", "date", "date_estimated", "source", "evidence"),
            *("deck", "superstructure", "substructure", "culvert", "conditions"),
        ]


class InspectionViewSet(viewsets.ReadOnlyModelViewSet):
    """Dated 0-9 ratings and element quantities."""

    queryset = Inspection.objects.prefetch_related("conditions").order_by("bridge_id", "date", "pk")
    serializer_class = InspectionSerializer
    filterset_fields = {"bridge": ["exact"], "source": ["exact"], "date": ["gte", "lte"]}
