"""From a design to its prediction. No CAD is loaded."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from flexcad.design import Design
from flexcad.loads import LoadCase
from flexcad.prediction import Actuators, Axis, CaseResult, Compliance, Faces, Prediction
from flexcad.solver.frames import MOTIONS, Array
from flexcad.solver.network import Network, State, complete
from flexcad.version import __version__

_ASSUMPTIONS = {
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


def _axes(design: Design, network: Network, compliance: Array) -> dict[str, Axis]:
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
        axes[name] = Axis(
            stiffness=tidy(1 / per_load / (1000 if turns else 1)),
            stiffness_unit="N*m/rad" if turns else "N/mm",
            working=index in part.working_axes,
            motion_unit="deg" if turns else "mm",
            load_unit="N*m" if turns else "N",
            **limit,
        )
    return axes


def _case(design: Design, case: LoadCase, state: State, wrench: Array, scale: Array) -> CaseResult:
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
        flexure=peak.member.name,
        stress_point=tidy(peak.point, 1e-9),
        sharp_corner=not part.profile.smooth,
        safety_factor=tidy(strength / peak.stress) if strength and peak.stress else None,
    )


def _case_warnings(design: Design, result: CaseResult, state: State) -> Iterator[str]:
    material, label = design.material, f'Load case "{result.name}"'
    for limit, name in (
        (material.yield_strength, "yield strength"),
        (material.allowable_stress, "allowable stress"),
    ):
        if limit and result.max_von_mises > limit:
            stress = result.max_von_mises
            yield f"{label} reaches {stress:.4g} MPa, over the {name} of {limit:g} MPa."
            break
    if obstacle := design.geometry.contact(state):
        yield f"{label} runs the part into {obstacle}; its figures ignore that contact."


def _design_warnings(design: Design, axes: dict[str, Axis]) -> Iterator[str]:
    part = design.geometry
    yield from part.warnings(design.analysis.model)
    if design.analysis.model == "published":
        yield (
            "The published beam model is not true of the solid: it can be 10 % off in the working "
            "direction and several times off in torsion and along the stiff axes."
        )
    if design.material.family in ("silicon", "composite"):
        yield f"{design.material.name} is not isotropic, but the model takes it to be."
    if design.material.family == "polymer":
        yield "Polymers creep and stiffen with speed; the figures hold for brief, slow loads."
    stop, reach = part.figures().get("stop_angle_deg"), axes["rotation_x"].max_motion
    if stop and reach and stop > reach:
        yield (
            f"The hard stops close at {stop:g}°, after the allowable stress is reached at "
            f"{reach:.3g}°. Lower stop_angle."
        )


def _omitted(design: Design) -> Iterator[str]:
    for name, figures in (
        ("yield_strength", "Safety factors"),
        ("allowable_stress", "The largest motions and loads"),
        ("density", "The mass and all that depends on it"),
    ):
        if getattr(design.material, name) is None:
            yield f"{figures} are left out: the material has no {name}."


def _actuators(design: Design, network: Network) -> Actuators | None:
    lugs = design.geometry.mechanism(design.analysis.model).actuators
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
    axes = _axes(design, network, compliance)
    warnings, cases = list(_design_warnings(design, axes)), []
    for case in design.loads:
        wrench = complete(compliance, case.values, case.is_motion)
        state = network.solve(("stage", part.origin, wrench))
        cases.append(_case(design, case, state, wrench, scale))
        warnings += _case_warnings(design, cases[-1], state)
    volume, density = part.volume, design.material.density
    return Prediction(
        flexcad_version=__version__,
        kind=design.kind,
        design=design.to_dict(),
        compliance=Compliance(
            matrix=tidy(compliance, 1e-8 * np.outer(scale, scale)),
            origin=tidy(part.origin),
            origin_note=part.origin_note,
            model=design.analysis.model,
        ),
        axes=axes,
        load_cases=tuple(cases),
        actuators=_actuators(design, network),
        figures={name: tidy(value) for name, value in part.figures().items()},
        volume_mm3=tidy(volume),
        mass_kg=tidy(volume * density * 1e-9) if density else None,
        interfaces=Faces(
            fixed=tidy(part.interfaces.fixed, 1e-9), moving=tidy(part.interfaces.moving, 1e-9)
        ),
        assumptions=(*_ASSUMPTIONS[design.analysis.model], *_ALWAYS, *part.assumptions),
        omitted=tuple(_omitted(design)),
        warnings=tuple(warnings),
    )
