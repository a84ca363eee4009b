"""A single flexure between two mounting tabs: what the leaf spring and notch hinge share."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from flexcad.accuracy import BARE, TABBED, Accuracy
from flexcad.parts.base import Conflict, Interfaces, Mechanism, Part, snap
from flexcad.parts.fasteners import clearance_diameter, clearance_hole, largest_bolt
from flexcad.parts.flanks import across_width, flank
from flexcad.parts.shapes import Construction, Hole, Outline, inertia
from flexcad.solver.flexure_mesh import Root
from flexcad.solver.frames import Frame, Vector
from flexcad.solver.members import Flexure, Model


def default_tab_length(thickness: float, width: float, tab_thickness: float) -> float:
    return snap(max(0.4 * width, 1.5 * tab_thickness), thickness / 2)


def _bolt_room(width: float, tab_length: float) -> float:
    return min(width, tab_length) / 2


def default_bolt(width: float, tab_length: float) -> float:
    """Two bolts where they fit, since one alone lets the tab swivel."""
    return largest_bolt(min(0.4 * tab_length, width / 4)) or largest_bolt(
        _bolt_room(width, tab_length)
    )


class Tabbed(Part):
    """The flexure runs from z = 0 to its free end, with a tab beyond each end."""

    if TYPE_CHECKING:
        # Each subclass declares these after its own keys, from which their defaults follow.
        tab_thickness: float
        tab_length: float
        bolt: float

    working_axes: ClassVar[tuple[int, ...]] = (1, 3)
    mirrors: ClassVar[tuple[int, ...]] = (0, 1)
    extruded: ClassVar[bool] = True
    origin_note: ClassVar[str] = "centre of the flexure's free end"
    assumptions: ClassVar[tuple[str, ...]] = (
        "Each tab is clamped between two stiff plates over both of its flat faces; a bare "
        "flexure is held over its end faces.",
    )

    @property
    def origin(self) -> Vector:
        return (0.0, 0.0, self.profile.span)

    @property
    def interfaces(self) -> Interfaces:
        middle, span = self.tab_length / 2, self.profile.span
        sides = (-self.tab_thickness / 2, self.tab_thickness / 2) if middle else (0.0,)
        return Interfaces(
            tuple((x, 0.0, 0.0 - middle) for x in sides),
            tuple((x, 0.0, span + middle) for x in sides),
        )

    @property
    def has_bodies(self) -> bool:
        return self.tab_length > 0

    @property
    def accuracy(self) -> Accuracy:
        return TABBED if self.has_bodies else BARE

    def proportions(self) -> dict[str, float]:
        usual = default_tab_length(self.profile.thickness, self.profile.width, self.tab_thickness)
        tab = {"tab_length/default": self.tab_length / usual} if self.has_bodies else {}
        return super().proportions() | tab

    def flexures(self) -> tuple[Flexure, ...]:
        return (Flexure("flexure", "base", "stage", self.profile, Frame.at(self.origin)),)

    def mechanism(self, rigid_bodies: bool) -> Mechanism:
        (flexure,), profile = self.flexures(), self.profile
        if not self.tab_length:
            return Mechanism((flexure,))
        holes = tuple(hole for hole in self.holes() if hole.mouth[2] > 0)
        if rigid_bodies:
            half = Outline(
                ((self.tab_thickness / 2, 0.0), (self.tab_thickness / 2, self.tab_length))
            )
            tab = across_width(half, flexure.frame, profile.width)
            return Mechanism((flexure,), {"stage": inertia((tab,), holes)})
        root = Root(self.tab_thickness, profile.width, self.tab_length, clamped=True)
        return Mechanism((replace(flexure, roots=(root, root)),), {"stage": inertia(holes=holes)})

    def conflicts(self) -> Iterator[Conflict]:
        profile = self.profile
        if not self.tab_length:
            return
        if self.tab_length < profile.thickness / 2:
            yield Conflict("a tab this short cannot be clamped", ("+tab_length",))
        ends = [profile.thickness + 2 * end.rise for end in (profile.base, profile.tip)]
        steps = [(self.tab_thickness - end) / profile.thickness for end in ends]
        if min(steps) < -1e-9 or any(1e-9 < step < 0.02 for step in steps):
            yield Conflict(
                f"the tab must be flush with the flexure's end, {max(ends):g} mm thick, or "
                "clearly thicker",
                ("+tab_thickness",),
            )
        if clearance_diameter(self.bolt) > _bolt_room(profile.width, self.tab_length):
            yield Conflict("its hole leaves too little of the tab", ("-bolt", "+tab_length"))

    def warnings(self, model: Model) -> Iterator[str]:
        yield from super().warnings(model)
        if self.tab_length and not self.bolt:
            yield "The tabs have no bolt holes: clamp or bond them."

    def holes(self) -> tuple[Hole, ...]:
        if not (self.tab_length and self.bolt):
            return ()
        width = self.profile.width
        count = int(np.clip(width / (2 * clearance_diameter(self.bolt)), 1, 2))
        return tuple(
            clearance_hole(
                (self.tab_thickness / 2, y, z), (-1, 0, 0), self.bolt, self.tab_thickness
            )
            for z in (-self.tab_length / 2, self.profile.span + self.tab_length / 2)
            for y in ((-width / 4, width / 4) if count == 2 else (0.0,))
        )

    def construction(self) -> Construction:
        profile, half = self.profile, flank(self.profile)
        if self.tab_length:
            x, top = self.tab_thickness / 2, profile.span
            below = Outline(((x, -self.tab_length), (x, 0.0)))
            half = below + half + Outline(((x, top), (x, top + self.tab_length)))
        return Construction((across_width(half, Frame(), profile.width),), holes=self.holes())
