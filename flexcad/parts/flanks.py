"""A flexure's profile as an outline and as a solid."""

import math

from flexcad.parts.shapes import Arc, Outline, Point, Prism
from flexcad.solver.frames import Frame
from flexcad.solver.profile import Profile


def flank(profile: Profile) -> Outline:
    """The +x flank in the (x, z) plane, from the fixed end at z = 0 to the free end."""
    half, base, tip = profile.thickness / 2, profile.base, profile.tip
    start, end = base.length, base.length + profile.length
    items: list[Point | Arc] = [
        Arc((half + base.across, start), (base.across, base.along), math.pi + base.sweep, math.pi)
        if base.rise
        else (half, 0.0),
        Arc((half + tip.across, end), (tip.across, tip.along), math.pi, math.pi - tip.sweep)
        if tip.rise
        else (half, profile.span),
    ]
    return Outline(tuple(items))


def across_width(half: Outline, frame: Frame, width: float) -> Prism:
    """The solid whose section in the (x, z) plane of `frame` is `half` and its mirror image."""
    plane = frame @ Frame.at((0, 0, 0), z=(0, -1, 0), x=(1, 0, 0))
    return Prism.centred(half + half.mirrored().reversed(), plane, width)


def flexure_prism(profile: Profile, frame: Frame) -> Prism:
    """The bare flexure, with the centre of its free end at `frame`."""
    return across_width(flank(profile), frame.moved((0, 0, -profile.span)), profile.width)
