"""Everything that `flexcad build` writes."""

import re
from os import PathLike
from pathlib import Path

from flexcad.design import Design
from flexcad.exports.staging import sha256, staged
from flexcad.prediction import Prediction
from flexcad.predictor import predict
from flexcad.report import printable


def file_stem(name: str) -> str:
    """`name` as a file name that stays in its folder on every system."""
    stem = re.sub(r'[<>:"/\\|?*]', "_", printable(name)).strip(" .")
    stem = stem.encode()[:200].decode(errors="ignore")
    reserved = re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", stem)
    return f"_{stem}" if reserved or not stem else stem


def build(design: Design, directory: str | PathLike[str], stem: str | None = None) -> Prediction:
    """Write the STEP, the STL and their sidecar into `directory`: all of them, or none.

    The files are named after `stem`, or else the design. Returns the sidecar, whose `files`
    lists the rest.
    """
    from flexcad.exports.mesh import watertight_mesh, write_stl
    from flexcad.exports.step import write_step
    from flexcad.parts.cad import face_at

    name = design.name or design.kind
    stem = file_stem(stem or name)
    prediction, solid = predict(design), design.solid()
    for centroid in (*prediction.interfaces.fixed, *prediction.interfaces.moving):
        face_at(solid, centroid)
    with staged(Path(directory), f"{stem}.json") as folder:
        write_step(solid, folder / f"{stem}.step", name)
        mesh = watertight_mesh(solid, design.geometry.profile.thickness)
        write_stl(mesh, folder / f"{stem}.stl", "flexcad mm")
        files = {path.name: sha256(path) for path in sorted(folder.iterdir())}
        sidecar = prediction.model_copy(update={"files": files})
        (folder / f"{stem}.json").write_text(sidecar.to_json(), encoding="ascii", newline="\n")
    return sidecar
