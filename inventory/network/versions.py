"""The stored versions of the network model."""

from functools import lru_cache

from django.db import transaction

from core import bulk
from core.access import Actor, Right, require
from core.changes import Entry, check_unchanged, log_changes
from core.tables.text import Source
from inventory.models import ModelVersion
from inventory.network.model import model_as_yaml, parse_model, shipped_model
from inventory.network.schema import NetworkModel
from inventory.signals import model_adopted


def current_version() -> ModelVersion:
    return ModelVersion.objects.latest("number")


def model_of(version: ModelVersion) -> NetworkModel:
    return _parsed(version.document)


@transaction.atomic
def adopt_model(actor: Actor, model: NetworkModel, note: str, seen: int | None = None) -> ModelVersion:
    """Put a model in force as a new version, unless it already is. ``seen`` is the version that was edited."""
    require(actor, Right.MANAGE)
    bulk.lock("network model")
    current = current_version()
    check_unchanged(seen, current.number)
    if model == model_of(current):
        return current
    version = ModelVersion.objects.create(
        number=current.number + 1, document=model_as_yaml(model), note=note[:200], created_by=actor
    )
    log_changes(actor, [Entry(None, "Network model", {"version": current.number}, {"version": version.number})], note)
    model_adopted.send(ModelVersion)
    return version


def store_first_version() -> None:
    """An installation keeps the defaults that it began with, so an upgrade never changes its numbers unasked."""
    if not ModelVersion.objects.exists():
        defaults = {"document": model_as_yaml(shipped_model()), "note": "Shipped defaults"}
        ModelVersion.objects.get_or_create(number=1, defaults=defaults)


@lru_cache(maxsize=8)
def _parsed(document: str) -> NetworkModel:
    return parse_model(Source("stored model", document.encode()))
