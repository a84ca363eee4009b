"""Flexures for CadQuery: a solid to machine, with its predicted compliance and stress."""

import sys

import flexcad.editor  # This must run before anything imports scipy.
from flexcad.design import Analysis, Design
from flexcad.design_file import load, template
from flexcad.drawing_style import Drawing
from flexcad.errors import DesignError, FlexcadError
from flexcad.exports.check import check
from flexcad.exports.deflected import deflected
from flexcad.exports.package import build
from flexcad.exports.plots import plot
from flexcad.guides import kinematics
from flexcad.loads import LoadCase
from flexcad.materials import Material
from flexcad.parts import (
    N4R,
    BistableBeam,
    CartwheelHinge,
    CompoundParallelogram,
    CrossStripPivot,
    CurvedFlexure,
    CustomMechanism,
    LeafSpring,
    LivingHinge,
    NotchHinge,
    Parallelogram,
    TwoAxisJoint,
    WireFlexure,
    XYStage,
)
from flexcad.payload import Payload
from flexcad.prediction import Prediction
from flexcad.predictor import predict
from flexcad.processes import Process
from flexcad.solver.chains import Chains, Drive, PointLoad
from flexcad.solver.frames import Frame
from flexcad.solver.members import Flexure
from flexcad.solver.network import Network
from flexcad.solver.path import follow
from flexcad.solver.profile import Profile
from flexcad.studies.arrays import predict_many
from flexcad.studies.sizing import size
from flexcad.studies.sweeps import sweep
from flexcad.verification import verify
from flexcad.version import __version__

if "cadquery" in sys.modules:
    import flexcad.plugin  # noqa: F401

__all__ = [
    "N4R",
    "Analysis",
    "BistableBeam",
    "CartwheelHinge",
    "Chains",
    "CompoundParallelogram",
    "CrossStripPivot",
    "CurvedFlexure",
    "CustomMechanism",
    "Design",
    "DesignError",
    "Drawing",
    "Drive",
    "FlexcadError",
    "Flexure",
    "Frame",
    "LeafSpring",
    "LivingHinge",
    "LoadCase",
    "Material",
    "Network",
    "NotchHinge",
    "Parallelogram",
    "Payload",
    "PointLoad",
    "Prediction",
    "Process",
    "Profile",
    "TwoAxisJoint",
    "WireFlexure",
    "XYStage",
    "__version__",
    "build",
    "check",
    "deflected",
    "follow",
    "kinematics",
    "load",
    "plot",
    "predict",
    "predict_many",
    "size",
    "sweep",
    "template",
    "verify",
]
