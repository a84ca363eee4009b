"""Manufacturing processes: typical capabilities, each of which a user can override.

Tolerances (the loose end of each range), least thicknesses and materials are from section 4 of
the unreviewed primer "Compliant Mechanisms, Robotics Reference".
"""

from typing import Any

from flexcad.errors import DesignError
from flexcad.inputs import Input, lookup, lower_keys, show
from flexcad.materials import Family
from flexcad.units import Size, SizeOrZero

_COLUMNS = ("tolerance", "min_thickness", "families")
_ANY = ("metal", "polymer", "silicon", "composite")
# fmt: off
PROCESSES: dict[str, dict[str, Any]] = {
    name: {"name": name, **dict(zip(_COLUMNS, row, strict=True))}
    for name, row in {
        "wire-edm":           (0.005, 0.05, ("metal",)),
        "sinker-edm":         (0.01, 0.1, ("metal",)),
        "photo-etch":         (0.01, 0.025, ("metal",)),
        "water-jet":          (0.05, 0.2, _ANY),
        "laser":              (0.1, 0.1, ("metal", "polymer")),
        "milling":            (0.02, 0.2, ("metal",)),
        "lpbf":               (0.1, 0.3, ("metal",)),
        "injection-moulding": (0.05, 0.3, ("polymer",)),
        "drie":               (0.0005, 0.002, ("silicon",)),
    }.items()
}
# fmt: on
_ALIASES = {
    "cnc": "milling",
    "cnc-milling": "milling",
    "3d-print": "lpbf",
    "metal-3d-print": "lpbf",
    "injection-molding": "injection-moulding",
    "photochemical-etch": "photo-etch",
}
_NAMES = PROCESSES | {alias: PROCESSES[name] for alias, name in _ALIASES.items()}


class Process(Input):
    """How the part is made. `name` fills in every figure that is not given."""

    name: str
    tolerance: SizeOrZero
    """± on a flexure's thickness, mm."""
    min_thickness: Size
    """The thinnest flexure that it can make, mm."""
    families: tuple[Family, ...]
    """The kinds of material that it can work."""

    def __init__(self, /, **values: Any) -> None:
        values = lower_keys(values)
        name = values.get("name", "wire-edm")
        try:
            known = lookup(name, _NAMES, "process")
        except ValueError as unknown:
            raise DesignError(f"name = {show(name)}: {unknown}") from None
        super().__init__(**{**known, **values, "name": known["name"]})


def as_process(value: Any) -> Any:
    """Lets a name stand for a process."""
    if isinstance(value, str):
        return Process(name=lookup(value, _NAMES, "process")["name"])
    return value
