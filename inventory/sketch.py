"""A schematic elevation of a bridge, drawn from its units."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from inventory.choices import SUPPORT_KINDS, UnitKind
from inventory.geometry import APPROACH
from inventory.models import Bridge
from inventory.records import Facts, Structure, UnitRecord
from inventory.services import load_structures

_LEFT, _RIGHT, _ROAD, _GROUND = 70, 930, 78, 190
_MOST_REPEATS = 7


class Grade(NamedTuple):
    """A unit's condition class, and the words for it."""

    style: str
    label: str


class Shape(NamedTuple):
    path: str
    name: str
    grade: Grade | None
    open: bool = False  # lines, as of a truss, in place of a solid


# The inspections app, which knows the condition, adds the function that grades each unit by its key.
graders: list[Callable[[Bridge, Structure], Mapping[str, Grade]]] = []


def sketch_of(bridge: Bridge) -> dict[str, object]:
    structure = load_structures([bridge.pk])[bridge.pk]
    grades = {key: grade for grader in graders for key, grade in grader(bridge, structure).items()}
    units = sorted((unit for unit in structure.units.values() if not unit.retired), key=lambda unit: unit.order)
    return {
        "shapes": [
            Shape(path, unit.name, grades.get(unit.key), is_open)
            for unit, path, is_open in _outline(bridge.facts, units)
        ],
        "units": [(unit.name, grades.get(unit.key)) for unit in units],
    }


def _outline(facts: Facts, units: list[UnitRecord]) -> list[tuple[UnitRecord, str, bool]]:
    def of_kind(kind: UnitKind) -> list[UnitRecord]:
        return [unit for unit in units if unit.kind == kind]

    spans = _spans(facts, [unit for unit in units if unit.kind not in SUPPORT_KINDS and unit.kind != UnitKind.DECK])
    width = (_RIGHT - _LEFT) / max(len(spans), 1)
    shapes = [(unit, *_span(unit.kind, _LEFT + index * width, width)) for index, unit in enumerate(spans)]
    piers = [_LEFT + index * width for index in range(1, len(spans))]
    half = min(9, width / 6)
    places = [
        (UnitKind.DECK, [_box(x, _ROAD - 9, width, 9) for x in [_LEFT, *piers]]),
        (UnitKind.WALL, [_box(_LEFT - 62, _ROAD, 30, 70), _box(_RIGHT + 32, _ROAD, 30, 70)]),
        (
            UnitKind.ABUTMENT,
            [
                f"M{x},{_ROAD}h{-30 * s}V{_GROUND}h{44 * s}V{_ROAD + 24}h{-14 * s}z"
                for x, s in ((_LEFT, 1), (_RIGHT, -1))
            ],
        ),
        (UnitKind.PIER, [_box(x - half, _ROAD + 24, 2 * half, _GROUND - _ROAD - 24) for x in piers]),
        (UnitKind.FOUNDATION, [_box(x - 3 * half, _GROUND, 6 * half, 13) for x in [_LEFT - 8, *piers, _RIGHT + 8]]),
    ]
    for kind, paths in places:
        if found := of_kind(kind):
            shapes += [(found[index * len(found) // len(paths)], path, False) for index, path in enumerate(paths)]
    return shapes


def _spans(facts: Facts, units: list[UnitRecord]) -> list[UnitRecord]:
    """A unit that stands for several spans is drawn that often, within reason."""
    main, approach = [unit for unit in units if unit.key != APPROACH], [unit for unit in units if unit.key == APPROACH]
    if len(main) == 1:
        main *= min((facts.main_spans or 1) + (0 if approach else facts.approach_spans), _MOST_REPEATS)
    return [*approach, *main, *(approach if facts.approach_spans > 1 else [])]


def _span(kind: str, x: float, width: float) -> tuple[str, bool]:
    start, end = f"M{x:.0f},{_ROAD}", x + width
    if kind == UnitKind.ARCH:
        return (
            f"{start}H{end:.0f}V{_GROUND - 20}Q{x + width / 2:.0f},{2 * _ROAD + 56 - _GROUND} {x:.0f},{_GROUND - 20}z",
            False,
        )
    if kind == UnitKind.TRUSS:
        step = width / 8
        zigzag = "".join(f"L{x + step * point:.0f},{_ROAD - 58 if point % 2 else _ROAD + 12}" for point in range(1, 9))
        return f"M{end:.0f},{_ROAD + 12}H{x:.0f}{zigzag}M{x + step:.0f},{_ROAD - 58}H{end - step:.0f}", True
    if kind == UnitKind.CABLE:
        middle = x + width / 2
        return f"M{x:.0f},{_ROAD + 12}V8Q{middle:.0f},{_ROAD + 40} {end:.0f},8V{_ROAD + 12}z", True
    if kind == UnitKind.BARREL:
        inset = max(width / 2 - 110, 3)
        outer, inner = (
            _box(x + inset + d, _ROAD + 14 + d, width - 2 * (inset + d), 98 - 2 * d) for d in (0, min(12, width / 5))
        )
        return outer + inner, False
    return _box(
        x + 1, _ROAD + (10 if kind == UnitKind.SLAB else 0), width - 2, 14 if kind == UnitKind.SLAB else 24
    ), False


def _box(x: float, y: float, width: float, height: float) -> str:
    return f"M{x:.0f},{y:.0f}h{width:.0f}v{height:.0f}h{-width:.0f}z"
