"""One module a part: its checked dimensions, its network and its solid."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import flexcad

if TYPE_CHECKING:
    from flexcad.parts.base import Part


class _Kinds(Mapping[str, "type[Part]"]):
    """Kind → class. A part's module is imported only when it is asked for."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self._names = names

    def __getitem__(self, kind: str) -> "type[Part]":
        return getattr(flexcad, self._names[kind])

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


_CLASSES = {
    "leaf-spring": "LeafSpring",
    "notch-hinge": "NotchHinge",
    "two-axis-joint": "TwoAxisJoint",
    "n-4r": "N4R",
    "curved-flexure": "CurvedFlexure",
    "cross-strip-pivot": "CrossStripPivot",
    "cartwheel-hinge": "CartwheelHinge",
    "parallelogram": "Parallelogram",
    "compound-parallelogram": "CompoundParallelogram",
    "xy-stage": "XYStage",
    "bistable-beam": "BistableBeam",
    "living-hinge": "LivingHinge",
    "wire-flexure": "WireFlexure",
}
KINDS = _Kinds(_CLASSES)
"""Those that a design file can describe."""
ALL_KINDS = _Kinds({**_CLASSES, "custom": "CustomMechanism"})
