"""Verotti 2024, doi:10.1016/j.mechmachtheory.2024.105631."""

import math

import numpy as np
import pytest

import flexcad
from flexcad.solver.kinematics import Instant, centrodes
from tests.samples import example
from validation import large


@pytest.mark.parametrize("alpha", large.VEROTTI)
def test_the_four_cases_and_the_orders_of_their_paths(alpha):
    invariants, points, (*burmester, ball) = large.verotti(alpha)
    assert invariants <= 5e-7
    assert points <= 5e-6
    assert min(burmester) > 4.9
    assert ball > 3.9


@pytest.mark.parametrize(
    ("bend", "expected"),
    [
        (1e-10, (1 / 6, -1 / 4, 0, 0, -3 / 10)),
        # Eqs. 65 to 68, with Eq. 64 corrected.
        (
            math.pi,
            np.array(
                [4, -6, math.pi - 12 / math.pi, 24 / math.pi - 2 * math.pi, 48 / math.pi**2 - 12]
            )
            / math.pi**3,
        ),
    ],
)
def test_closed_forms_to_nine_digits(bend, expected):
    assert list(Instant(bend).invariants.values()) == pytest.approx(expected, abs=1e-9)


def test_the_points_lie_on_their_loci_and_the_centrodes_roll():
    now = Instant(2.2)
    points = np.array(now.burmester_points)
    ball = np.array(now.ball_point)
    on = [
        *now.cubic(points),
        *now.cubic_derivative(points),
        now.cubic(ball),
        now.inflection_circle(ball),
    ]
    assert on == pytest.approx([0] * 6, abs=1e-14)
    fixed, moving = (
        np.abs(np.diff(curve)).sum() for curve in centrodes(2.2, np.linspace(0, 1, 2000))
    )
    assert fixed == pytest.approx(moving, rel=1e-6)


def test_the_arm_on_the_solid_moves_straight():
    design = example("curved-flexure")
    design = design.replace(geometry=design.geometry.replace(arm="ball"))
    part, prediction = design.geometry, flexcad.predict(design)
    assert part.construction().holes[-1].mouth[::2] == pytest.approx(
        prediction.kinematics.on_part.ball_point[::2]
    )
    steps = prediction.load_cases[0].stroke.steps
    turns = np.array([step.motion[1] for step in steps])
    arm = complex(*(part.arm_point - part.origin)[[2, 0]])
    path = np.array([complex(s.motion[5], s.motion[3]) for s in steps]) + arm * (
        np.exp(1j * turns) - 1
    )
    assert np.abs((path / path[-1]).imag).max() < 0.003
    assert flexcad.kinematics(design, -90).invariants["b2"] == pytest.approx(1 / 6)
