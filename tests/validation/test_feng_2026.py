"""The analytical-model rows of Feng et al. 2026, doi:10.20944/preprints202602.0107.v1.

Table 1 omits t = 2, w = 32.5 and l = 20 mm; they are taken from Table 5.
"""

import numpy as np
import pytest

import flexcad

LEAF = {"thickness": 2, "width": 32.5, "length": 20}
# Table 1: a, b, φ_m.
FILLETS = [
    (2, 1.5, 90), (1.5, 2, 90), (2, 1.5, 45), (2, 1.5, 60), (2, 2, 45),
    (2, 2, 60), (2, 2, 90), (1.5, 1.5, 90), (2, 0, 90),
]  # fmt: skip
# C11, C22, C33, C24, C44, C15, C55, C66.
ENTRIES = ([0, 1, 2, 1, 3, 0, 4, 5], [0, 1, 2, 3, 3, 4, 4, 5])
TABLE_2 = np.array([
    [2.068, 5.250, 3.662, 6.300, 9.807, -2.482, 9.641, 1.820],
    [1.986, 5.075, 3.539, 5.836, 8.738, -2.284, 8.955, 1.748],
    [2.008, 5.195, 3.622, 5.929, 8.937, -2.292, 9.030, 1.767],
    [2.044, 5.233, 3.650, 6.140, 9.426, -2.398, 9.376, 1.799],
    [2.001, 5.158, 3.597, 5.888, 8.847, -2.284, 8.993, 1.761],
    [2.033, 5.186, 3.617, 6.084, 9.302, -2.385, 9.316, 1.790],
    [2.054, 5.197, 3.625, 6.236, 9.663, -2.465, 9.562, 1.808],
    [1.997, 5.115, 3.567, 5.882, 8.839, -2.297, 9.012, 1.758],  # C11 is misprinted as 1.977.
    [2.140, 5.651, 3.939, 6.782, 10.91, -2.568, 10.04, 1.884],
]) * [1e-8, 1e-6, 1e-6, 1e-5, 1e-4, 1e-7, 1e-6, 1e-6]  # fmt: skip
TABLE_4 = np.array([
    [2.627, 2.627, 5.441, 9.720, 3.712, -9.720, 3.712, 1.820],
    [2.539, 2.539, 4.958, 9.396, 3.581, -9.396, 3.581, 1.748],
    [2.599, 2.599, 5.274, 9.617, 3.670, -9.617, 3.670, 1.767],
    [2.619, 2.619, 5.389, 9.689, 3.699, -9.689, 3.699, 1.799],
    [2.581, 2.581, 5.178, 9.550, 3.643, -9.550, 3.643, 1.761],
    [2.595, 2.595, 5.260, 9.602, 3.664, -9.602, 3.664, 1.790],
    [2.600, 2.600, 5.294, 9.621, 3.672, -9.621, 3.672, 1.808],
    [2.559, 2.559, 5.063, 9.470, 3.611, -9.470, 3.611, 1.758],
    [2.828, 2.828, 6.570, 10.460, 4.013, -10.460, 4.013, 1.884],
]) * [1e-6, 1e-6, 1e-7, 1e-5, 1e-3, 1e-5, 1e-3, 1e-6]  # fmt: skip
# MPa under My, Fx, Fz and all three, by row of Table 1.
TABLE_3 = {
    0: [0.0512, 1.1261, 0.0183, 1.1956],
    6: [0.0527, 1.1598, 0.0192, 1.2317],
    8: [0.0462, 1.0154, 0.0154, 1.0769],
}


def published(part, row, loads=(), **more):
    fillet = dict(zip(("along", "across", "angle"), FILLETS[row], strict=True))
    geometry = part(**LEAF, fillet=fillet, **more)
    return flexcad.predict(
        flexcad.Design(geometry, material="17-4PH", analysis={"model": "published"}, loads=loads)
    )


@pytest.mark.parametrize("row", range(9))
def test_table_2(row):
    matrix = published(flexcad.LeafSpring, row).matrix
    assert matrix[ENTRIES] == pytest.approx(TABLE_2[row], rel=1e-3)
    assert np.count_nonzero(matrix) == 10


@pytest.mark.parametrize("row", TABLE_3)
def test_table_3(row):
    loads = [{"moment_y": 1}, {"force_x": 1}, {"force_z": 1}]
    loads.append(loads[0] | loads[1] | loads[2])
    stresses = [case.max_von_mises for case in published(flexcad.LeafSpring, row, loads).load_cases]
    assert stresses == pytest.approx(TABLE_3[row], rel=1e-3, abs=5e-5)


@pytest.mark.parametrize("row", range(9))
def test_table_4(row):
    matrix = published(flexcad.TwoAxisJoint, row, bore=5, height=74).matrix
    assert matrix[ENTRIES] == pytest.approx(TABLE_4[row], rel=1e-3)
