from rest_framework import serializers

from core.access import Right
from core.api.access import Guarded
from core.api.base import StrictInput
from core.jobs.progress import progress_of
from core.models import Job, Token
from planning.models import Computed

COMPUTED = ("state", "progress", "error", "result", "model_version", "analysis_date", "created_by", "created_at")


class ForManagers(Guarded):
    """Planning is of the whole network, which only a manager reaches."""

    reading, writing, scope = Right.MANAGE, Right.MANAGE, Token.Scope.PLANNING


class ComputedSerializer(serializers.ModelSerializer):
    state = serializers.ChoiceField(Job.State.choices)
    progress = serializers.SerializerMethodField()
    error = serializers.CharField(source="job.error")

    def get_progress(self, item: Computed) -> float:
        return progress_of(item.job) if item.job else 0


class VersionSerializer(StrictInput):
    version = serializers.IntegerField(required=False, help_text="The one you read. A newer one answers 409.")
