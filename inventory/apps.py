from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class InventoryConfig(AppConfig):
    name = "inventory"

    def ready(self) -> None:
        from core.navigation import Link, bridge_tabs, main_menu

        main_menu.extend([Link(70, _("Model"), "network-model"), Link(80, _("Catalogue"), "catalogue")])
        bridge_tabs.extend([Link(20, _("Details"), "bridge-details"), Link(90, _("History"), "bridge-history")])
        post_migrate.connect(_add_defaults, sender=self)


def _add_defaults(**kwargs: Any) -> None:
    from inventory.catalogue.stored import add_shipped_entries
    from inventory.network.versions import store_first_version

    if "inventory_modelversion" in connection.introspection.table_names():  # not so after migrating backwards
        add_shipped_entries()
        store_first_version()
