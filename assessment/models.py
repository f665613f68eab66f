from django.db import models

from inventory.choices import Mode
from inventory.models import Element, Part, Unit


class LimitState(Part):
    unit = models.ForeignKey(Unit, models.PROTECT, db_index=False)
    mode = models.CharField(max_length=20, choices=Mode)
    elements = models.ManyToManyField(Element, through="Control")
    name = models.CharField(max_length=100, blank=True)
    capacity_cov = models.FloatField(null=True, help_text="V_R. Null for the network model's.")
    demand_cov = models.FloatField(null=True, help_text="V_S. Null for the network model's.")
    retired = models.BooleanField(default=False)


class Control(models.Model):
    """An element whose condition controls a limit state's capacity."""

    limit_state = models.ForeignKey(LimitState, models.CASCADE, db_index=False)
    element = models.ForeignKey(Element, models.PROTECT, db_index=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["limit_state", "element"], name="one_control_an_element")]


class SafetyRating(Part):
    limit_state = models.ForeignKey(LimitState, models.PROTECT, null=True, db_index=False)
    date = models.DateField()
    theta = models.FloatField(null=True)
    beta = models.FloatField(null=True)
    level = models.IntegerField(null=True)
    allows_for_damage = models.BooleanField(default=False)
    estimated = models.BooleanField(default=False)
    method = models.CharField(max_length=100, blank=True)
    evidence = models.TextField(blank=True)

    class Meta(Part.Meta):
        constraints = [
            *Part.Meta.constraints,
            models.CheckConstraint(condition=models.Q(theta=None) ^ models.Q(beta=None), name="theta_or_beta"),
        ]
