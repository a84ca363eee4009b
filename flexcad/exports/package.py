"""Everything that `flexcad build` writes."""

from os import PathLike
from pathlib import Path

from flexcad.design import Design
from flexcad.exports.staging import file_stem, sha256, staged
from flexcad.fea.runner import Progress, solve
from flexcad.prediction import Prediction
from flexcad.predictor import predict
from flexcad.verification import TIME_LIMIT, compare, write_fields


def build(
    design: Design,
    directory: str | PathLike[str],
    *,
    stem: str | None = None,
    verify: bool = False,
    time_limit: float = TIME_LIMIT,
    progress: Progress | None = None,
) -> Prediction:
    """Write the STEP, the STL and their sidecar into `directory`: all of them, or none.

    The files are named after `stem`, or else the design. Returns the sidecar, whose `files`
    lists the rest. With `verify`, it also holds the finite elements' results.
    """
    from flexcad.exports.mesh import watertight_mesh, write_stl
    from flexcad.exports.step import write_step
    from flexcad.parts.cad import face_at

    name = design.label
    stem = file_stem(stem or name)
    prediction, solid = predict(design), design.solid()
    for centroid in (*prediction.interfaces.fixed, *prediction.interfaces.moving):
        face_at(solid, centroid)
    levels = solve(design, time_limit, progress) if verify else None
    with staged(Path(directory), f"{stem}.json") as folder:
        if levels:
            verification = compare(design, prediction, levels)
            prediction = prediction.model_copy(update={"verification": verification})
            write_fields(design, levels[-1], folder, stem)
        write_step(solid, folder / f"{stem}.step", name)
        mesh = watertight_mesh(solid, design.geometry.profile.thickness)
        write_stl(mesh, folder / f"{stem}.stl", "flexcad mm")
        files = {path.name: sha256(path) for path in sorted(folder.iterdir())}
        sidecar = prediction.model_copy(update={"files": files})
        (folder / f"{stem}.json").write_text(sidecar.to_json(), encoding="ascii", newline="\n")
    return sidecar
