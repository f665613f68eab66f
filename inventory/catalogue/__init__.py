"""The shipped catalogues of Standard Elements: AASHTO's current one and the 1997 CoRe one."""

import csv
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import yaml

from inventory.choices import Role

# Elements whose wear depends on what they do more than on what they are made of.
_OWN_FAMILY = (Role.JOINT.value, Role.BEARING.value, Role.PROTECTION.value, Role.FLAG.value)


class ElementKind(NamedTuple):
    code: str  # catalogue and number, such as aashto-107
    name: str
    role: str
    material: str
    unit: str  # m, m2 or each
    states: int
    verified: bool  # False where the name or the number of states comes at second hand

    @property
    def family(self) -> str:
        """The group of elements that share a deterioration matrix."""
        return self.role if self.role in _OWN_FAMILY else self.material


Catalogue = Mapping[str, ElementKind]


@cache
def shipped_catalogue() -> Catalogue:
    rows = csv.DictReader(files(__name__).joinpath("elements.csv").read_text("utf-8").splitlines())
    return {
        row["code"]: ElementKind(
            row["code"],
            row["name"],
            row["role"],
            row["material"],
            row["unit"],
            int(row["states"]),
            row["verified"] == "yes",
        )
        for row in rows
    }


def default_descriptions(family: str, states: int) -> list[str]:
    """What each state looks like. A scale of fewer than five states skips the middle ones."""
    five = _descriptions()[family]
    return [five[index] for index in {3: (0, 2, 4), 4: (0, 1, 3, 4), 5: (0, 1, 2, 3, 4)}[states]]


@cache
def _descriptions() -> dict[str, list[str]]:
    descriptions: dict[str, list[str]] = yaml.safe_load(files(__name__).joinpath("states.yaml").read_text("utf-8"))
    return descriptions


@cache
def defects() -> dict[int, tuple[str, list[str]]]:
    """AASHTO's defects by number: the name, and the families that it applies to."""
    rows = csv.DictReader(files(__name__).joinpath("defects.csv").read_text("utf-8").splitlines())
    return {int(row["code"]): (row["name"], row["applies_to"].split()) for row in rows}
