"""The elastic members that join a network's bodies."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from flexcad.solver.beam import Theory, beam_spring
from flexcad.solver.frames import Frame
from flexcad.solver.profile import Profile
from flexcad.solver.spring import Elastic, Spring

Model = Literal["published"]

_beam_spring = lru_cache(maxsize=64)(beam_spring)


@dataclass(frozen=True, eq=False)
class Flexure:
    """A leaf or notch between the bodies named `base` and `tip`.

    `frame` stands at the centre of the end on `tip`, with x through the thickness, y across
    the width and z along the length, pointing away from `base`.
    """

    name: str
    base: str
    tip: str
    profile: Profile
    frame: Frame
    theory: Theory = "feng"
    """Whose beam formulas the published model uses."""

    def placed(self, frame: Frame) -> "Flexure":
        return replace(self, frame=frame @ self.frame)

    def spring(self, material: Elastic, model: Model) -> Spring:
        return _beam_spring(self.profile, material, self.theory)


Member = Flexure
