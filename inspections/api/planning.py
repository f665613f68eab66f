"""What is due, the intervals, and findings."""

from typing import Any

from django_filters import ChoiceFilter
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import Right
from core.api.access import Guarded
from core.api.base import StrictFields, StrictInput, valid
from core.models import Token
from inspections.filters import DueFilters
from inspections.findings import decide
from inspections.models import Finding, Intervals, Kind
from inspections.schedule import INTERVAL_FIELDS, set_intervals
from inventory.api.base import BridgeField, BridgeIdFilters, OfBridges
from inventory.models import Bridge


class DueSerializer(serializers.Serializer):
    bridge = serializers.IntegerField()
    number = serializers.CharField()
    title = serializers.CharField()
    kind = serializers.ChoiceField(Kind.choices)
    date = serializers.DateField()
    overdue = serializers.BooleanField()
    reason = serializers.CharField(allow_blank=True)


class DueViewSet(OfBridges, mixins.ListModelMixin, viewsets.GenericViewSet):
    """Inspections that are overdue, or due within 90 days."""

    reading, bridge_path = Right.INSPECT, ""
    queryset = Bridge.objects.all()
    serializer_class = DueSerializer
    filterset_class = DueFilters

    def filter_queryset(self, queryset: Any) -> Any:
        super().filter_queryset(queryset)  # refuses a bad filter
        return DueFilters(self.request.query_params, queryset).due()


class IntervalsSerializer(StrictFields):
    bridge = BridgeField(allow_null=True, help_text="Null for the network's.")

    class Meta:
        model = Intervals
        fields = ["bridge", *INTERVAL_FIELDS]


class IntervalViewSet(Guarded, mixins.ListModelMixin, mixins.CreateModelMixin, viewsets.GenericViewSet):
    """The intervals that differ from 12 months, 36 months and 30 days. Posting replaces a bridge's or the network's."""

    reading = writing = Right.MANAGE
    scope = Token.Scope.INSPECTIONS
    queryset = Intervals.objects.order_by("pk")
    serializer_class = IntervalsSerializer
    filterset_class = BridgeIdFilters

    def perform_create(self, serializer: Any) -> None:
        values = dict(serializer.validated_data)
        serializer.instance = set_intervals(self.user, values.pop("bridge"), values)


class FindingSerializer(serializers.ModelSerializer):
    class Meta:
        model = Finding
        fields = [
            *("id", "bridge", "inspection", "reasons", "raised_on", "special"),
            *("decision", "decision_note", "decided_by", "decided_at"),
        ]


class DecisionSerializer(StrictInput):
    decision = serializers.ChoiceField(Finding.Decision.choices)
    note = serializers.CharField(max_length=5000)
    seen = serializers.CharField(allow_blank=True, default="", help_text="The decision that you are replacing, if any.")


class FindingFilters(BridgeIdFilters):
    decision = ChoiceFilter(choices=[("open", "Open"), *Finding.Decision.choices], method="decided")

    def decided(self, rows: Any, name: str, value: str) -> Any:
        return rows.filter(decision="" if value == "open" else value)


class FindingViewSet(Guarded, viewsets.ReadOnlyModelViewSet):
    """What raised a special inspection, and what the manager decided."""

    reading = writing = Right.MANAGE
    scope = Token.Scope.INSPECTIONS
    queryset = Finding.objects.order_by("-pk")
    serializer_class = FindingSerializer
    filterset_class = FindingFilters

    @extend_schema(request=DecisionSerializer)
    @action(detail=True, methods=["post"])
    def decide(self, request: Request, pk: str) -> Response:
        return Response(
            FindingSerializer(decide(self.user, self.get_object().pk, **valid(DecisionSerializer, request))).data
        )
