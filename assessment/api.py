from rest_framework import serializers, viewsets

from assessment.models import LimitState, SafetyRating


class LimitStateSerializer(serializers.ModelSerializer):
    class Meta:
        model = LimitState
        fields = ["id", "bridge", "key", "unit", "mode", "name", "elements", "capacity_cov", "demand_cov", "retired"]


class SafetyRatingSerializer(serializers.ModelSerializer):
    class Meta:
        model = SafetyRating
        fields = [
            *("id", "bridge", "limit_state", "date", "theta", "beta", "level"),
            *("allows_for_damage", "estimated", "method", "evidence"),
        ]


class LimitStateViewSet(viewsets.ReadOnlyModelViewSet):
    """The failure modes of each unit, and the elements that control them."""

    queryset = LimitState.objects.prefetch_related("elements").order_by("pk")
    serializer_class = LimitStateSerializer
    filterset_fields = ["bridge", "mode"]


class SafetyRatingViewSet(viewsets.ReadOnlyModelViewSet):
    """Rating factors θ and reliability indices β. One with no limit state is the whole bridge's load rating."""

    queryset = SafetyRating.objects.order_by("pk")
    serializer_class = SafetyRatingSerializer
    filterset_fields = ["bridge"]
