from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from assessment.materials import FIELDS, outcome, save_test
from assessment.models import MaterialTest
from assessment.sheets import MAX_TEST_RESULTS
from core.access import Right
from core.api.base import FiniteFloat, StrictFields, valid
from core.models import Token
from inventory.api.base import BridgeField, BridgeIdFilters, OfBridges


def _rows(width: int) -> serializers.ListField:
    row = serializers.ListField(child=FiniteFloat(), min_length=width, max_length=width)
    return serializers.ListField(child=row, max_length=MAX_TEST_RESULTS, required=False)


class MaterialTestSerializer(StrictFields):
    bridge = BridgeField()
    results = serializers.ListField(child=FiniteFloat(), max_length=MAX_TEST_RESULTS)
    excluded = serializers.ListField(child=serializers.IntegerField(), required=False, help_text="Counted from 0.")
    grades, pairs = _rows(3), _rows(2)
    version = serializers.IntegerField(required=False, help_text="The one you changed. A newer one answers 409.")
    outcome = serializers.SerializerMethodField()

    class Meta:
        model = MaterialTest
        fields = ["id", "version", "bridge", *FIELDS, "outcome"]

    def get_outcome(self, test: MaterialTest) -> dict[str, Any]:
        return outcome(test)


class MaterialTestViewSet(OfBridges, viewsets.ReadOnlyModelViewSet):
    """Test results, and the updated distribution. The characteristic value is ``outcome.posterior.p05``."""

    reading, writing, scope = Right.STUDY, Right.ASSESS, Token.Scope.ASSESSMENTS
    queryset = MaterialTest.objects.order_by("pk")
    serializer_class = MaterialTestSerializer
    filterset_class = BridgeIdFilters

    @extend_schema(responses={201: MaterialTestSerializer})
    def create(self, request: Request) -> Response:
        values = valid(MaterialTestSerializer, request)
        values.pop("version", None)
        test = save_test(self.user, values.pop("bridge"), None, values)
        return Response(MaterialTestSerializer(test).data, status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        test, values = self.get_object(), valid(MaterialTestSerializer, request, partial=True)
        if values.pop("bridge", test.bridge) != test.bridge:
            raise serializers.ValidationError({"bridge": ["A test cannot move to another bridge."]})
        version = values.pop("version", None)
        return Response(MaterialTestSerializer(save_test(self.user, test.bridge, test.pk, values, version)).data)
