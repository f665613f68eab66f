"""US states and territories: the code that files use, and a generous box around each."""

import csv
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from django.utils.translation import gettext as _

_MARGIN_DEGREES = 0.5  # a border bridge may be located at its far end


class State(NamedTuple):
    code: str
    south: int
    north: int
    west: int
    east: int

    def position(self, latitude: float, longitude: float) -> tuple[float, float] | None:
        """Unsigned coordinates with the signs of this state's hemispheres, or None where they fall outside it."""
        latitude, longitude = (latitude if self.north > 0 else -latitude), (longitude if self.east > 0 else -longitude)
        inside = self.south - _MARGIN_DEGREES <= latitude <= self.north + _MARGIN_DEGREES
        inside &= self.west - _MARGIN_DEGREES <= longitude <= self.east + _MARGIN_DEGREES
        return (latitude, longitude) if inside else None


def state_of(fips: str) -> State:
    """The state of a FIPS code. Older files add the FHWA region as a third digit, and InfoBridge the name."""
    try:
        return _states()[fips.partition(" - ")[0].zfill(2)[:2]]
    except KeyError:
        raise ValueError(_("is not a state code")) from None


def fips_of(register: str) -> str | None:
    return next((fips for fips, state in _states().items() if state.code == register), None)


@cache
def _states() -> dict[str, State]:
    rows = list(csv.reader(files(__package__).joinpath("states.csv").read_text("utf-8").splitlines()))
    return {fips: State(code, *map(int, box)) for fips, code, *box in rows[1:]}
