import os
from pathlib import Path

import pytest
from hypothesis import settings as hypothesis_settings

from core.models import Role, User

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
hypothesis_settings.load_profile("seeded")


@pytest.fixture
def real_data():
    if not os.environ.get("BMS_REAL_DATA"):
        pytest.skip("BMS_REAL_DATA does not point to the public files (see docs/development.md)")
    return Path(os.environ["BMS_REAL_DATA"])


@pytest.fixture
def manager(db):
    return User.objects.create_user("manager", role=Role.MANAGER)


@pytest.fixture
def consultant(db):
    return User.objects.create_user("consultant", role=Role.CONSULTANT)


@pytest.fixture
def as_manager(client, manager):
    client.force_login(manager)
    return client


@pytest.fixture
def network(db):
    """The sample bridges, imported and ranked, by structure number."""
    from inventory.models import Bridge
    from tests import samples

    samples.store(samples.nbi(*samples.NETWORK), samples.elements(*samples.SURVEY))
    return {bridge.number: bridge for bridge in Bridge.objects.all()}
