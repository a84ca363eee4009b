import subprocess
import sys


def run(*arguments, cwd=None, python=()):
    """Runs flexcad as a user would."""
    return subprocess.run(
        [sys.executable, *python, "-m", "flexcad", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        check=False,
    )
