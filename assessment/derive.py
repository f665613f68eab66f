"""The limit states that follow from a unit's elements."""

from collections import defaultdict

from assessment.records import Dossier, LimitStateRecord
from inventory.catalogue import Catalogue
from inventory.choices import Mode, Role
from inventory.derive import succeed
from inventory.records import Structure

_MODES_OF_ROLE: dict[str, tuple[Mode, ...]] = {
    Role.DECK: (Mode.DECK_BENDING,),
    Role.SLAB: (Mode.BENDING, Mode.SHEAR),
    Role.GIRDER: (Mode.BENDING, Mode.SHEAR),
    Role.BOX: (Mode.BENDING, Mode.SHEAR),
    Role.FLOOR: (Mode.FLOOR_BENDING,),
    Role.TRUSS: (Mode.TRUSS_MEMBER,),
    Role.GUSSET: (Mode.TRUSS_MEMBER,),
    Role.ARCH: (Mode.ARCH_THRUST,),
    Role.CABLE: (Mode.TENSION,),
    Role.COLUMN: (Mode.AXIAL,),
    Role.CAP: (Mode.CAP_SHEAR,),
    Role.ABUTMENT: (Mode.STABILITY,),
    Role.FOUNDATION: (Mode.FOUNDATION,),
    Role.CULVERT: (Mode.BARREL,),
}


def revised_limit_states(dossier: Dossier, catalogue: Catalogue) -> dict[str, LimitStateRecord]:
    """The limit states of the present structure. One that has its own assessment stays while its unit does."""
    derived, units = derive_limit_states(dossier.structure, catalogue), dossier.structure.units
    for key in sorted({rating.limit_state for rating in dossier.ratings.values() if rating.limit_state}):
        state = dossier.limit_states[key]
        if not state.retired and not units[state.unit].retired:
            twin = derived.pop(f"{state.unit}-{state.mode}", None)
            derived[key] = state._replace(elements=twin.elements) if twin else state
    return succeed(dossier.limit_states, derived)


def derive_limit_states(structure: Structure, catalogue: Catalogue) -> dict[str, LimitStateRecord]:
    controls: dict[tuple[str, str], list[str]] = defaultdict(list)
    for element in structure.active_elements():
        if element.unit:
            for mode in _MODES_OF_ROLE.get(catalogue[element.type].role, ()):
                controls[element.unit, mode.value].append(element.key)
    return {
        f"{unit}-{mode}": LimitStateRecord(f"{unit}-{mode}", unit, mode, tuple(keys))
        for (unit, mode), keys in controls.items()
    }
