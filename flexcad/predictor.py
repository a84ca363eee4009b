"""From a design to its prediction. No CAD is loaded."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from flexcad.design import Design
from flexcad.fingerprint import digest
from flexcad.limits import case_warnings, design_warnings, omitted
from flexcad.loads import LoadCase
from flexcad.manufacturing import Spread, fatigue, rules
from flexcad.prediction import (
    Actuators,
    Axis,
    Bands,
    CaseResult,
    Compliance,
    Faces,
    Fatigue,
    Manufacturing,
    NaturalMode,
    Prediction,
)
from flexcad.solver.dynamics import Dynamics
from flexcad.solver.frames import MOTIONS, Array, Vector, invert
from flexcad.solver.network import Network, State, complete
from flexcad.solver.screws import describe
from flexcad.version import __version__

MODES = 6
_NO_WIRE = "This part cannot be wire-cut, so there are no cut paths. Print it from the 3MF file."
_ASSUMPTIONS = {
    "refined": (
        "Three-dimensional linear elasticity. Bolt holes count for mass but not for stiffness.",
        "Stress is sought in the flexures, not in the bodies between them.",
    ),
    "published": (
        "Flexures are Euler–Bernoulli beams with shear, as in the papers; all else is rigid.",
    ),
}
_ALWAYS = (
    "The material is linear, isotropic and free of residual stress, at nominal dimensions.",
    "Deflections are small.",
)


def tidy(values: ArrayLike, floor: ArrayLike = 0.0) -> Any:
    """Nested lists of nine digits, with noise under `floor` as 0, so that runs print alike."""
    array = np.asarray(values, dtype=float)
    kept = np.where(np.abs(array) > floor, array, 0.0)
    return np.reshape([float(f"{value:.9g}") for value in kept.ravel()], array.shape).tolist()


def _axes(design: Design, network: Network, compliance: Array, spread: Spread) -> dict[str, Axis]:
    ratios = spread.stiffness()
    axes, part, allowable = {}, design.geometry, design.material.allowable_stress
    for index, name in enumerate(MOTIONS):
        turns, per_load = index < 3, compliance[index, index]
        limit: dict[str, Any] = {}
        if allowable:
            load = allowable / network.solve(("stage", part.origin, np.eye(6)[index])).peak.stress
            limit = {
                "max_motion": tidy(math.degrees(load * per_load) if turns else load * per_load),
                "max_load": tidy(load / 1000 if turns else load),
                "limited_by": "allowable stress",
            }
        stiffness = 1 / per_load / (1000 if turns else 1)
        axes[name] = Axis(
            stiffness=tidy(stiffness),
            stiffness_over_tolerance=tidy(stiffness * ratios[index]),
            stiffness_unit="N*m/rad" if turns else "N/mm",
            working=index in part.working_axes,
            motion_unit="deg" if turns else "mm",
            load_unit="N*m" if turns else "N",
            **limit,
        )
    return axes


def _fatigue(design: Design, case: LoadCase, network: Network, spread: Spread) -> Fatigue | None:
    if not case.cycles:
        return None
    origin, held = design.geometry.origin, case.is_motion
    compliance = network.compliance("stage", origin)
    mean, amplitude = (
        network.solve(("stage", origin, complete(compliance, values, held))).peak.stress
        * spread.stress(values, held)[1]
        for values in (case.mean_values, case.values - case.mean_values)
    )
    return fatigue(design, case, mean, amplitude)


def _case(
    design: Design, case: LoadCase, state: State, wrench: Array, scale: Array, spread: Spread
) -> CaseResult:
    part, strength, peak = design.geometry, design.material.yield_strength, state.peak
    motion = state.motion("stage", part.origin)
    # `scale` puts all six axes in one unit, the root of an energy.
    noise = 1e-8 * np.abs(wrench * scale).max()
    return CaseResult(
        name=case.name,
        wrench=tidy(wrench, np.where(case.is_motion, noise / scale, 0)),
        motion=tidy(np.where(case.is_motion, case.values, motion), ~case.is_motion * noise * scale),
        reaction=tidy(-wrench, np.where(case.is_motion, noise / scale, 0)),
        max_von_mises=tidy(peak.stress),
        flexure=peak.flexure,
        stress_point=tidy(peak.point, 1e-9),
        stress_over_tolerance=tidy(peak.stress * spread.stress(case.values, case.is_motion)),
        fatigue=_fatigue(design, case, state.network, spread),
        sharp_corner=not part.profile.smooth,
        safety_factor=tidy(strength / peak.stress) if strength and peak.stress else None,
    )


def dynamics(design: Design, network: Network) -> Dynamics | None:
    """The network with its mass, where the model and the material allow."""
    density = design.material.elastic.density
    if design.analysis.model == "published" or not density:
        return None
    inertias = {body: density * inertia for body, inertia in design.mechanism().inertias.items()}
    if design.payload:
        payload = design.payload.spatial_inertia(design.geometry.origin)
        inertias["stage"] = inertias.get("stage", 0) + payload
    return Dynamics(network, inertias)


def _twist(state: State, origin: Vector, scale: Array) -> Array:
    """The stage's twist, with the noise on axes that do not move set to 0."""
    twist = state.motion("stage", origin)
    return np.where(np.abs(twist / scale) > 1e-6 * np.abs(twist / scale).max(), twist, 0)


def _modes(design: Design, moving: Dynamics, scale: Array) -> Iterator[NaturalMode]:
    origin = design.geometry.origin
    size = max(
        float(np.linalg.norm(np.subtract(origin, design.geometry.interfaces.fixed[0]))),
        design.geometry.profile.width,
    )
    for mode in moving.modes(MODES):
        twist = _twist(mode.state, origin, scale)
        twist *= np.sign(twist[np.abs(twist / scale).argmax()])
        # Against a unit modal mass, how much of the strain energy the stage's motion accounts for.
        stiffness = twist @ invert(moving.network.compliance("stage", origin)) @ twist
        share = stiffness / (2 * np.pi * mode.frequency) ** 2
        yield NaturalMode(
            frequency_hz=tidy(mode.frequency),
            description=describe(twist, origin, size)
            if share > 0.3
            else f"mostly within {mode.seat}",
            shape=tidy(twist * (share > 1e-9)),
        )


def _bands(design: Design) -> Bands | None:
    part, analysis = design.geometry, design.analysis
    if analysis.model == "published" or (analysis.rigid_bodies and part.has_bodies):
        return None
    return Bands(
        axes=tidy(part.accuracy.axes(part.working_axes)),
        stress=part.accuracy.stress if part.profile.smooth else None,
        frequency=part.accuracy.frequency,
        sag=part.accuracy.sag,
    )


def _actuators(design: Design, network: Network) -> Actuators | None:
    lugs = design.geometry.lugs
    if not lugs:
        return None
    origin = design.geometry.origin
    columns = [network.transfer(body, at, "stage", origin)[:, 5] for body, at in lugs.items()]
    return Actuators(points=tidy([*lugs.values()]), motion_per_force=tidy(np.transpose(columns)))


def predict(design: Design) -> Prediction:
    """The compliance, ratings and load cases of a design."""
    part, network = design.geometry, design.network()
    compliance = network.compliance("stage", part.origin)
    scale = np.sqrt(np.diag(compliance))
    spread = Spread(design)
    axes = _axes(design, network, compliance, spread)
    warnings, cases = list(design_warnings(design, axes)), []
    checks = tuple(rules(design))
    warnings += [rule.text for rule in checks if not rule.passed]
    moving = dynamics(design, network)
    for case in design.loads:
        wrench = complete(compliance, case.values, case.is_motion)
        state = network.solve(("stage", part.origin, wrench))
        cases.append(_case(design, case, state, wrench, scale, spread))
        warnings += case_warnings(design, spread.nominal, cases[-1], state)
    volume, density = part.volume, design.material.density
    return Prediction(
        flexcad_version=__version__,
        kind=design.kind,
        fingerprint=digest(design.to_dict()),
        design=design.to_dict(),
        compliance=Compliance(
            matrix=tidy(compliance, 1e-8 * np.outer(scale, scale)),
            origin=tidy(part.origin),
            origin_note=part.origin_note,
            model=design.analysis.model,
        ),
        axes=axes,
        load_cases=tuple(cases),
        bands=_bands(design),
        modes=tuple(_modes(design, moving, scale)) if moving else None,
        sag={
            f"-{name}": tidy(_twist(moving.sag(-axis), part.origin, scale))
            for name, axis in zip("xyz", np.eye(3), strict=True)
        }
        if moving
        else None,
        actuators=_actuators(design, network),
        figures={name: tidy(value) for name, value in part.figures().items()},
        volume_mm3=tidy(volume),
        mass_kg=tidy(volume * density * 1e-9) if density else None,
        interfaces=Faces(
            fixed=tidy(part.interfaces.fixed, 1e-9), moving=tidy(part.interfaces.moving, 1e-9)
        ),
        manufacturing=Manufacturing(rules=checks, notes=() if part.setups() else (_NO_WIRE,)),
        assumptions=(*_ASSUMPTIONS[design.analysis.model], *_ALWAYS, *part.assumptions),
        omitted=tuple(omitted(design)),
        warnings=tuple(warnings),
    ).sealed()
