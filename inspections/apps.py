from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class InspectionsConfig(AppConfig):
    name = "inspections"

    def ready(self) -> None:
        from core.navigation import Link, bridge_tabs

        bridge_tabs.append(Link(30, _("Inspections"), "bridge-inspections"))
