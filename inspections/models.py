from django.db import models

from inspections.records import Source
from inventory.models import Element, Part, between

STATE_FIELDS = ("state_1", "state_2", "state_3", "state_4", "state_5")


class Inspection(Part):
    date = models.DateField()
    source = models.CharField(max_length=12, choices=Source)
    date_estimated = models.BooleanField(default=False)
    deck = models.IntegerField(null=True, blank=True, validators=between(0, 9))
    superstructure = models.IntegerField(null=True, blank=True, validators=between(0, 9))
    substructure = models.IntegerField(null=True, blank=True, validators=between(0, 9))
    culvert = models.IntegerField(null=True, blank=True, validators=between(0, 9))
    evidence = models.TextField(blank=True)
    file_date = models.DateField(null=True)
    digest = models.CharField(max_length=16, blank=True)


class ElementCondition(models.Model):
    """An element's quantity in each state, in the SI unit of its type."""

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="conditions", db_index=False)
    element = models.ForeignKey(Element, models.PROTECT, db_index=False)
    state_1 = models.FloatField()
    state_2 = models.FloatField()
    state_3 = models.FloatField()
    state_4 = models.FloatField(null=True)
    state_5 = models.FloatField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["inspection", "element"], name="one_condition_an_element")]

    @property
    def quantities(self) -> list[float]:
        return [value for name in STATE_FIELDS if (value := getattr(self, name)) is not None]
