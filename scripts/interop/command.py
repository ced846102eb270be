"""Runs the release build of jostle for the tests in this folder."""

import json
import subprocess
from pathlib import Path
from typing import Any

JOSTLE = Path(__file__).resolve().parents[2] / "target/release/jostle"


def run(scenario: str | Path, folder: Path, *flags: str) -> Any:  # noqa: ANN401
    """Returns the run's summary."""
    subprocess.run([JOSTLE, "run", scenario, "-o", folder, "--quiet", *flags], check=True)
    return json.loads((folder / "summary.json").read_text())
