from rest_framework import serializers, viewsets

from core.access import Right
from core.api.access import Guarded
from core.jobs.progress import progress_of
from core.models import Job


class JobSerializer(serializers.ModelSerializer):
    progress = serializers.SerializerMethodField()

    class Meta:
        model = Job
        fields = ["id", "kind", "state", "progress", "attempts", "error", "created_at", "finished_at"]

    def get_progress(self, job: Job) -> float:
        return progress_of(job)


class JobViewSet(Guarded, viewsets.ReadOnlyModelViewSet):
    """Background work, newest first."""

    reading = Right.MANAGE
    queryset = Job.objects.defer("result").order_by("-pk")
    serializer_class = JobSerializer
    filterset_fields = ["kind", "state"]
