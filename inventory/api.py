from typing import Any

from rest_framework import mixins, serializers, viewsets

from core.access import user_of
from core.api.base import StrictFields
from inventory.filters import BridgeFilters
from inventory.models import Bridge, Connection, Element, Unit
from inventory.records import Facts
from inventory.services import EDITABLE, update_bridge


class UnitSerializer(serializers.ModelSerializer):
    class Meta:
        model = Unit
        fields = ["id", "key", "kind", "name", "retired"]


class ConnectionSerializer(serializers.ModelSerializer):
    class Meta:
        model = Connection
        fields = ["id", "key", "kind", "upper", "lower", "retired"]


class ElementSerializer(serializers.ModelSerializer):
    class Meta:
        model = Element
        fields = ["id", "key", "type", "unit", "connection", "parent_type", "quantity", "retired"]


class BridgeSerializer(StrictFields):
    class Meta:
        model = Bridge
        fields = ["id", *Facts._fields, "revision"]
        read_only_fields = [name for name in Facts._fields if name not in EDITABLE]
        validators: list[Any] = []


class BridgeDetailSerializer(BridgeSerializer):
    units = UnitSerializer(source="unit_set", many=True, read_only=True)
    connections = ConnectionSerializer(source="connection_set", many=True, read_only=True)
    elements = ElementSerializer(source="element_set", many=True, read_only=True)

    class Meta(BridgeSerializer.Meta):
        fields = [*BridgeSerializer.Meta.fields, "units", "connections", "elements"]


class BridgeViewSet(mixins.UpdateModelMixin, viewsets.ReadOnlyModelViewSet):
    """Bridges. To be sure of changing what you read, send its ``revision`` back: a newer one answers 409."""

    queryset = Bridge.objects.order_by("register", "number")
    filterset_class = BridgeFilters
    http_method_names = ["get", "patch", "head", "options"]

    def get_serializer_class(self) -> type[serializers.ModelSerializer]:
        return BridgeSerializer if self.action == "list" else BridgeDetailSerializer

    def perform_update(self, serializer: Any) -> None:
        values = dict(serializer.validated_data)
        revision = values.pop("revision", None)
        update_bridge(user_of(self.request), serializer.instance.pk, values, revision)
        serializer.instance.refresh_from_db()
