"""Follows a network's equilibrium from rest to the full drive, through any snap-through."""

import math
from contextlib import suppress

import numpy as np

from flexcad.errors import FlexcadError
from flexcad.solver.chains import Chains, Drive
from flexcad.solver.compiled import kernels
from flexcad.solver.frames import Array
from flexcad.solver.packing import pack
from flexcad.solver.step import Step
from flexcad.solver.threads import one_thread

_MOST_STEPS = 400


class NoEquilibrium(FlexcadError):
    """The path was lost. `path` holds the steps that were reached."""

    def __init__(self, path: list[Step], subject: str = "The large-deflection solve") -> None:
        self.path = path
        super().__init__(
            f"{subject} did not converge beyond {100 * max(s.share for s in path):.3g} % of its load "
            "or motion. The part may snap or buckle there: lower the load, or give a motion instead."
        )


def _length(values: Array) -> float:
    return math.sqrt(values @ values)


def _may_have_leapt(here: Step, there: Step, along: Array, onward: Array, length: float) -> bool:
    """Near a bifurcation a long step can land on another branch. It shows as a kink or a loss."""
    kinked = abs(along @ onward + 1) < 0.93 * math.sqrt((along @ along + 1) * (onward @ onward + 1))
    return bool((kinked and length > 1e-3) or (length > 0.04 and here.stable and not there.stable))


@one_thread
def follow(chains: Chains, drive: Drive, steps: int = 20) -> list[Step]:
    """Equilibria from rest to the full drive, at least `steps` of them after the first.

    Raises `NoEquilibrium` if the path is lost.
    """
    n, here = chains.strain_count, Step(chains, *pack(chains, drive), 0.0)
    model, path = here.model, [here]
    tangent, turning = kernels().set_out(model, here.pose)
    # Arc length counts the strains, in units of their size, together with the share.
    unit = _length(tangent[:n]) / max(turning, 1.0)
    if unit == 0:
        return [here, Step(chains, model, here.pose, 1.0)]
    length, leaps, leaping, way = math.inf, [0.1, 0.03, 0.01], False, 1.0
    while len(path) < _MOST_STEPS + steps and length > 1e-9:
        strains, rate = here.pose.numbers[:n], _length(tangent[:n])
        size = max(unit / steps, _length(strains), unit * 1e-3)
        if len(path) > 1:
            onward = tangent[:n] @ (strains - path[-2].pose.numbers[:n]) / size**2
            way = math.copysign(1, onward + here.share - path[-2].share)
        speed = math.hypot(rate / size, 1)
        change = way * min(1 / steps, length / speed, min(1.0, 4 / steps) / (turning + 1e-300))
        landing = here.share + change >= 1 - 1e-9
        change = 1 - here.share if landing else change
        # Where the share moves at least as fast as the strains, it can lead.
        leads = landing or rate * max(abs(here.share), abs(change)) < 2 * size
        weight, reach = 0.0 if leads else size**-2, 0.6 * abs(change) * rate + 1e-2 * size
        iterations, length = 0, abs(change) * speed
        # Where one mode has no stiffness at all Newton's method runs off along it, unless damped.
        for damping in (0.0, 0.01):
            with suppress(np.linalg.LinAlgError):
                iterations, pose, share, *rates = kernels().stride(
                    model, here.pose, here.share, tangent, change, weight, reach, damping
                )
            if iterations:
                break
        there = Step(chains, model, pose, share) if iterations and (landing or share <= 1) else None
        if there is None or (
            steps > 4
            and not leaping
            and _may_have_leapt(here, there, tangent[:n] / size, rates[0][:n] / size, length)
        ):
            length /= 2.5
            # Right on a bifurcation the equations are singular, and the way on is over it.
            if leaping := length < 1e-4 and bool(leaps):
                length = leaps.pop()
            continue
        here, (tangent, turning), leaping = there, rates, False
        path.append(here)
        if landing:
            return path
        length *= 2.5 if iterations <= 4 else 1.2
    raise NoEquilibrium(path)
