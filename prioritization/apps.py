from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PrioritizationConfig(AppConfig):
    name = "prioritization"

    def ready(self) -> None:
        from core.navigation import Link, bridge_tabs, main_menu

        import_module("prioritization.services")  # registers its job and listens for changes
        main_menu.extend(
            [Link(10, _("Ranking"), "ranking"), Link(20, _("Safety flags"), "safety"), Link(30, _("Map"), "map")]
        )
        bridge_tabs.append(Link(10, _("Priority"), "bridge"))
