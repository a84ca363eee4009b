"""One module a part: its checked dimensions, its network and its solid."""

from flexcad.parts.base import Part
from flexcad.parts.bistable_beam import BistableBeam
from flexcad.parts.cartwheel_hinge import CartwheelHinge
from flexcad.parts.compound_parallelogram import CompoundParallelogram
from flexcad.parts.cross_strip_pivot import CrossStripPivot
from flexcad.parts.curved_flexure import CurvedFlexure
from flexcad.parts.custom import CustomMechanism
from flexcad.parts.leaf_spring import LeafSpring
from flexcad.parts.living_hinge import LivingHinge
from flexcad.parts.n4r import N4R
from flexcad.parts.notch_hinge import NotchHinge
from flexcad.parts.parallelogram import Parallelogram
from flexcad.parts.two_axis_joint import TwoAxisJoint
from flexcad.parts.wire_flexure import WireFlexure
from flexcad.parts.xy_stage import XYStage

_PARTS: tuple[type[Part], ...] = (
    LeafSpring,
    NotchHinge,
    TwoAxisJoint,
    N4R,
    CurvedFlexure,
    CrossStripPivot,
    CartwheelHinge,
    Parallelogram,
    CompoundParallelogram,
    XYStage,
    BistableBeam,
    LivingHinge,
    WireFlexure,
)
KINDS = {part.kind: part for part in _PARTS}
"""Those that a design file can describe."""
ALL_KINDS: dict[str, type[Part]] = {**KINDS, CustomMechanism.kind: CustomMechanism}
