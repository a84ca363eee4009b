"""How far each figure can be trusted, and where. `make validate` checks all of it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Accuracy:
    """Error bands in per cent, and the proportions over which they were validated."""

    group: str
    working: float
    """Compliance on the working axes."""
    other: float
    """Compliance on the other axes."""
    ranges: Mapping[str, tuple[float, float]]
    stress: float = 5.0
    frequency: float = 3.0
    sag: float = 5.0

    def axes(self, working_axes: tuple[int, ...]) -> list[float]:
        return [self.working if axis in working_axes else self.other for axis in range(6)]

    def outside(self, proportions: Mapping[str, float]) -> Iterator[str]:
        """A warning for each proportion beyond the validated range."""
        for name, value in proportions.items():
            low, high = self.ranges[name.removeprefix("tip_")]
            # The validation designs are rounded to three digits, and may pass a limit by as much.
            if not 0.99 * low <= value <= 1.01 * high:
                yield (
                    f"{name} is {value:.3g}, outside the validated range of {low:g} to {high:g}. "
                    "The error bands may not hold: run flexcad verify."
                )


POISSON = {"poisson_ratio": (0.25, 0.42)}
_FLEXURE = {
    "width/thickness": (3, 100),
    "length/thickness": (0, 200),
    "fillet along/thickness": (0.25, 30),
    "fillet across/thickness": (0.25, 30),
    **POISSON,
}
BARE = Accuracy("bare flexure", 1, 1, _FLEXURE)
TABBED = Accuracy(
    "leaf or notch with tabs",
    3,
    3,
    _FLEXURE | {"tab_length/default": (0.8, 10), "hole/tab_length": (0, 0.3)},
)
JOINT = Accuracy(
    "two-axis joint",
    2,
    5,
    {
        "width/thickness": (8, 30),
        "length/thickness": (3, 30),
        "fillet along/thickness": (0.5, 3),
        "fillet across/thickness": (0.5, 3),
        "bore/thickness": (2, 15),
        "bridge/width": (0.25, 1),
        **POISSON,
    },
)
POINTING = Accuracy(
    "n-4R",
    2,
    3,
    {
        "branches": (3, 8),
        "elbow_angle": (45, 70),
        "hinge_width/hinge_thickness": (5, 20),
        "hinge_radius/hinge_thickness": (3, 12),
        "radius/link_depth": (4, 12),
        **POISSON,
    },
)
CURVED = Accuracy(
    "curved flexure",
    3,
    5,
    {
        "width/thickness": (5, 40),
        "length/thickness": (40, 200),
        "fillet along/thickness": (0.7, 2),
        "fillet across/thickness": (0.7, 2),
        **POISSON,
    },
)
