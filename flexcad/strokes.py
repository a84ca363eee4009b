"""A design at large deflection: its rods, its buckling loads, and a load case's stroke."""

import numpy as np

from flexcad.design import Design
from flexcad.errors import DesignError
from flexcad.loads import LoadCase
from flexcad.prediction import Stroke, StrokeStep
from flexcad.rounding import tidy
from flexcad.solver.chains import Chains, Drive, PointLoad
from flexcad.solver.dynamics import GRAVITY
from flexcad.solver.frames import MOTIONS, Array
from flexcad.solver.network import Network, complete
from flexcad.solver.path import NoEquilibrium, follow
from flexcad.solver.step import Step


def chains(design: Design, network: Network) -> Chains:
    """The part's rods, made exactly as compliant at small loads as its linear model."""
    origin = design.geometry.origin
    rods = Chains(design.geometry.rods(), network.material, "stage", origin)
    rods.match_flexures(
        {m.name: s.compliance for m, s in zip(network.members, network.springs, strict=True)}
    )
    rods.match_whole(network.compliance("stage", origin))
    return rods


def _drive(design: Design, case: LoadCase) -> Drive:
    if case.gravity is None:
        return Drive(case.values, case.is_motion)
    if not (density := design.material.elastic.density):
        raise DesignError(f'gravity = "{case.gravity}": the material has no density. Give one.')
    pull = GRAVITY * np.eye(3)["xyz".index(case.gravity[1])] * int(case.gravity[0] + "1")
    inertias = [(b, density * i) for b, i in design.geometry.mechanism(True).inertias.items()]
    if design.payload:
        inertias.append(("stage", design.payload.spatial_inertia(design.geometry.origin)))
    weights = [
        PointLoad(body, own[[2, 0, 1], [4, 5, 3]] / own[5, 5], own[5, 5] * pull)
        for body, own in inertias
        if own[5, 5] > 0
    ]
    return Drive(case.values, case.is_motion, weights, pull)


def path(design: Design, rods: Chains, case: LoadCase) -> list[Step]:
    try:
        return follow(rods, _drive(design, case))
    except NoEquilibrium as failure:
        raise NoEquilibrium(failure.path, f'Load case "{case.name}"') from None


def _concentration(design: Design, network: Network, rods: Chains, wrench: Array) -> float:
    """The linear model's peak stress over the rods', under the case's own mixture of loads."""
    load = wrench if wrench.any() else np.eye(6)[next(iter(design.geometry.working_axes), 0)]
    strains = rods.unit_responses() @ load
    plain = max(
        rod.peak_stress(strains[own])[0] for rod, own in zip(rods.rods, rods.strains, strict=True)
    )
    return network.solve(("stage", design.geometry.origin, load)).peak.stress / plain


def stroke(design: Design, network: Network, case: LoadCase, steps: list[Step]) -> Stroke:
    part, rods = design.geometry, steps[0].chains
    compliance = network.compliance("stage", part.origin)
    wrench = complete(compliance, case.values, case.is_motion)
    linear, scale = compliance @ wrench, np.sqrt(np.diag(compliance))
    linear = linear if linear.any() else steps[1].motion
    factor = _concentration(design, network, rods, wrench)
    # The stroke is measured on the driven axis that takes most work.
    driven = case.is_motion & (case.values != 0)
    work = np.abs(steps[-1].wrench * steps[-1].motion) * (driven if driven.any() else 1)
    axis = int(work.argmax()) if work.any() else int(np.abs(linear / scale).argmax())
    turn = linear[:3]
    pivot = np.cross(turn, linear[3:]) / (turn @ turn) if turn.any() else np.full(3, np.inf)
    pivots = np.linalg.norm(pivot) < 10 * (np.linalg.norm(part.origin) + part.profile.span)

    def record(step: Step) -> StrokeStep:
        floor, tangent = 1e-7 * np.abs(step.motion / scale).max() * scale, step.compliance
        along = step.motion[axis] / linear[axis] if linear[axis] else 0.0
        centre = part.origin + pivot
        size = np.sqrt(np.abs(np.diag(tangent)))
        return StrokeStep(
            share=tidy(step.share, digits=7),
            motion=tidy(step.motion, floor, 7),
            wrench=tidy(step.wrench, floor / scale**2 * case.is_motion, 7),
            max_von_mises=tidy(factor * step.peak_stress()[0], digits=7),
            stable=step.stable,
            parasitic=tidy(step.motion - along * linear, floor, 5),
            centre_shift=tidy(np.linalg.norm(step.moved("stage", centre) - centre), 1e-9, 5)
            if pivots
            else None,
            compliance=tidy(tangent, 1e-6 * np.outer(size, size), 6),
            compliance_motion_held=tidy(step.held_compliance, digits=6),
            compliance_ratios=tidy(np.diag(tangent) / tangent[axis, axis], digits=6),
        )

    return Stroke(
        axis=MOTIONS[axis],
        held=tuple(name for name, held in zip(MOTIONS, case.is_motion, strict=True) if held),
        steps=tuple(record(step) for step in steps),
        shape={
            name: tidy(np.round(points, 5))
            for name, (points, _) in steps[-1].centre_lines().items()
        },
    )
