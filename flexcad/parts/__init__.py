"""One module a part: its checked dimensions, its network and its solid."""

from flexcad.parts.base import Part
from flexcad.parts.curved_flexure import CurvedFlexure
from flexcad.parts.leaf_spring import LeafSpring
from flexcad.parts.n4r import N4R
from flexcad.parts.notch_hinge import NotchHinge
from flexcad.parts.two_axis_joint import TwoAxisJoint

KINDS: dict[str, type[Part]] = {
    part.kind: part for part in (LeafSpring, NotchHinge, TwoAxisJoint, N4R, CurvedFlexure)
}
