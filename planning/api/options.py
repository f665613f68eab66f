from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import Right
from core.api.base import StrictInput, valid
from core.models import Token
from inventory.api.base import OfBridges
from inventory.models import Bridge
from planning.actions import MAX_WORKS, Upkeep
from planning.bridge import BridgeOptions
from planning.choices import Work


class ActionWorthSerializer(serializers.Serializer):
    action = serializers.CharField(help_text="repair, replace, strengthen, assess or maintain.")
    alpha = serializers.FloatField()
    risk_removed = serializers.FloatField()
    cost = serializers.FloatField(help_text="Up front.")
    extra_cost = serializers.FloatField(help_text="Over the life cycle.")
    counted_cost = serializers.FloatField(help_text="What α divides by: the extra cost, or its floor.")
    chance_of_work = serializers.FloatField(allow_null=True, help_text="That an assessment leads to one.")


class BridgeOptionsSerializer(serializers.Serializer):
    actions = ActionWorthSerializer(many=True)


class ScenarioWorkSerializer(StrictInput):
    action = serializers.ChoiceField(Work.choices)
    year = serializers.IntegerField(default=1)


class ScenarioSerializer(StrictInput):
    works = serializers.ListField(child=ScenarioWorkSerializer(), max_length=MAX_WORKS, default=list)
    maintenance = serializers.ChoiceField(Upkeep.choices, default=Upkeep.PLANNED.value)


class TwoScenariosSerializer(StrictInput):
    a = ScenarioSerializer()
    b = ScenarioSerializer()


class OptionsViewSet(OfBridges, viewsets.GenericViewSet):
    """α of each kind of action on a bridge, by the bridge's id."""

    reading, writing, scope, bridge_path = Right.RANK, Right.RANK, Token.Scope.READ, ""  # comparing stores nothing
    queryset = Bridge.objects.all()
    serializer_class = BridgeOptionsSerializer

    def retrieve(self, request: Request, pk: str) -> Response:
        return Response({"actions": BridgeOptions(self.get_object().pk).actions()})

    @extend_schema(request=TwoScenariosSerializer, responses=OpenApiTypes.OBJECT)
    @action(detail=True, methods=["post"])
    def compare(self, request: Request, pk: str) -> Response:
        """Risk, costs and α of ``nothing``, ``a`` and ``b``, and ``b_against_a``."""
        bridge, given = self.get_object(), valid(TwoScenariosSerializer, request)
        scenarios = [
            ([(work["year"], work["action"]) for work in given[side]["works"]], given[side]["maintenance"])
            for side in "ab"
        ]
        return Response(BridgeOptions(bridge.pk).compare(scenarios))
