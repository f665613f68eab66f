from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ExchangeConfig(AppConfig):
    name = "exchange"

    def ready(self) -> None:
        from core.access import Right
        from core.navigation import Link, main_menu

        import_module("exchange.uploads")  # registers its job
        main_menu.append(Link(60, _("Import"), "imports", Right.MANAGE))
