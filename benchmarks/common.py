"""What the benchmarks share."""

import os
from pathlib import Path

from django.conf import settings

STATES_2022 = ("AK22", "DE22", "MD22", "OR22", "RI22")


def real_file(name: str) -> Path:
    if not os.environ.get("BMS_REAL_DATA"):
        raise SystemExit("Set BMS_REAL_DATA to the folder of public files that docs/development.md describes.")
    return Path(os.environ["BMS_REAL_DATA"]) / name


def use_django_without_database() -> None:
    settings.configure(USE_I18N=False)
