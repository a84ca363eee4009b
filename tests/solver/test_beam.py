import math

import numpy as np
import pytest
from scipy.integrate import quad

from flexcad.solver.beam import beam_spring
from flexcad.solver.profile import Fillet, Profile
from flexcad.solver.spring import Elastic

STEEL = Elastic(200e3, 0.3)


def test_unequal_ends_match_plain_quadrature():
    base, tip = Fillet(3, 40, 1.2), Fillet(0.5, 0.2)
    profile = Profile(0.1, 4, 2, base, tip)

    def thickness(z):
        beyond, end = max((base.length - z, base), (z - base.length - 2, tip), key=lambda p: p[0])
        return 0.1 + 2 * end.across * (1 - math.sqrt(1 - (max(beyond, 0) / end.along) ** 2))

    def integral(power, arm):
        joints = [base.length, base.length + 2]
        return quad(
            lambda z: (profile.span - z) ** arm / thickness(z) ** power,
            0,
            profile.span,
            points=joints,
        )[0]

    matrix = beam_spring(profile, STEEL).compliance
    assert matrix[1, 1] == pytest.approx(12 / (200e3 * 4) * integral(3, 0), rel=1e-7)
    assert matrix[1, 3] == pytest.approx(12 / (200e3 * 4) * integral(3, 1), rel=1e-7)
    assert matrix[0, 4] == pytest.approx(-12 / (200e3 * 64) * integral(1, 1), rel=1e-7)


def test_thin_notch_tends_to_paros_and_weisbord():
    t, w, r = 0.01, 5, 10
    stiffness = 1 / beam_spring(Profile.notch(t, w, r), STEEL).compliance[1, 1]
    assert stiffness == pytest.approx(2 * 200e3 * w * t**2.5 / (9 * math.pi * r**0.5), rel=1e-3)


def test_torsion_does_not_care_which_side_is_called_the_width():
    wide, deep = (beam_spring(Profile.leaf(*sides, 30), STEEL) for sides in ((1, 4), (4, 1)))
    assert wide.compliance[2, 2] == pytest.approx(deep.compliance[2, 2])


@pytest.mark.parametrize(
    ("axis", "expected"),
    [(0, 6 / 100), (1, 6 / 10), (2, 3**0.5 / (0.312 * 10)), (3, 30), (4, 3), (5, 1 / 10)],
)
def test_each_load_gives_its_textbook_stress(axis, expected):
    """A 1 × 10 × 50 bar; 0.312 is Timoshenko's torsion factor for sides of 10 to 1."""
    stress, *_ = beam_spring(Profile.leaf(1, 10, 50), STEEL).stress[0].peak(np.eye(6)[axis])
    assert stress == pytest.approx(expected, rel=0.01)
