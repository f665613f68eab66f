from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class Work(TextChoices):
    """In the order of the engine's actions, from 1."""

    REPAIR = "repair", _("Repair")
    REPLACE = "replace", _("Replace")
    STRENGTHEN = "strengthen", _("Strengthen")


class Aim(TextChoices):
    RISK = "risk", _("Remove the most risk")
    POOR_AREA = "poor_area", _("Least deck area in Poor condition")


def action_number(work: str) -> int:
    return Work.values.index(work) + 1
