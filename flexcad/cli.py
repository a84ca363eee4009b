"""The command line. Exit codes: 0 done, 1 a check or requirement failed, 2 bad input."""

import io
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

import flexcad
from flexcad.errors import FlexcadError
from flexcad.exports.package import file_stem
from flexcad.parts import KINDS
from flexcad.report import printable

app = typer.Typer(
    help="Flexures: a solid to machine, with its predicted compliance and stress.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

DesignFile = Annotated[Path, typer.Argument(metavar="DESIGN", help="A design file.")]
Output = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Where to write.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def note(text: str) -> None:
    """Everything but results goes to standard error."""
    print(printable(text), file=sys.stderr)


def _print_version(asked: bool) -> None:
    if asked:
        print(flexcad.__version__)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def new(kind: Annotated[str | None, typer.Argument(metavar="[KIND]")] = None) -> None:
    """Print a design file that builds as it stands. With no kind, list the kinds."""
    if kind is None:
        for name, part in KINDS.items():
            print(f"{name:24}{(part.__doc__ or '').splitlines()[0]}")
    else:
        print(flexcad.template(kind), end="")


@app.command()
def predict(design: DesignFile, as_json: AsJson = False) -> None:
    """Print the predicted compliance, ratings and stress."""
    prediction = flexcad.predict(flexcad.load(design))
    print(prediction.to_json() if as_json else f"{prediction}\n", end="")


@app.command()
def build(design: DesignFile, output: Output = Path()) -> None:
    """Write the STEP, the STL and the sidecar that holds their prediction."""
    stem = file_stem(design.stem)
    sidecar = flexcad.build(flexcad.load(design), output, stem)
    for name in (*(sidecar.files or ()), f"{stem}.json"):
        print(printable(str(output / name)))
    for warning in sidecar.warnings:
        note(f"Warning: {warning}")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A redirected stream on Windows, or an ASCII locale, cannot take "°" or "θ".
            stream.reconfigure(encoding="utf-8", errors="replace")
    # Ending by exception lets a build clear up after itself.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        app(prog_name="flexcad")
    except FlexcadError as failure:
        for line in str(failure).splitlines():
            note(f"Error: {line}")
        sys.exit(failure.exit_code)
