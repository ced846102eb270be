"""Measures what docs/importing.md, ifc.md and viewing.md say about time and memory. It needs Linux."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from command import JOSTLE


def cost(*arguments: str | Path) -> str:
    """The least wall time and peak memory of three runs."""
    runs = []
    for _ in range(3):
        started = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen([JOSTLE, *arguments], stdout=subprocess.DEVNULL).pid, 0)
        assert status == 0
        runs.append((time.perf_counter() - started, usage.ru_maxrss / 1000))
    return f"{min(run[0] for run in runs):.2f} s, {min(run[1] for run in runs):.0f} MB"


def write_codeplay_file(path: Path, people: int) -> None:
    """Indented as Codeplay's generator does it. It is streamed, since a child inherits our peak memory."""
    side = math.isqrt(people) + 1
    traits = {"velocity": [0, 0], "desiredSpeed": 1.5, "pathId": 0, "mass": 50, "radius": 0.05}
    with path.open("w") as file:
        file.write('{"room": {"walls": [[-1, -1, -1, 200]]}, "actors": [')
        for at in range(people):
            actor = {"pos": [0.2 * (at % side), 0.2 * (at // side)], **traits, "color": [at % 256, 0, 146]}
            text = json.dumps({**actor, "atDestination": False}, indent=4).replace("\n", "\n" + 8 * " ")
            file.write(("," if at else "") + text)
        file.write('], "paths": [{"id": 0, "checkpoints": [[[300, 0], [301, 200]]]}]}')


def measure_models(desk: Path, models: list[str]) -> None:
    """Those that are named, and generated office blocks."""
    for model in models:
        print(f"loading {Path(model).name}: {cost('check', model)}")
    file = desk / "offices.ifc"
    for storeys in ("5", "50", "500"):
        with file.open("w") as text:
            subprocess.run([JOSTLE.parent / "examples/offices", storeys], stdout=text, check=True)
        print(f"loading {storeys} storeys ({file.stat().st_size / 1e6:.1f} MB): {cost('check', file)}")


def main() -> None:
    with tempfile.TemporaryDirectory() as desk:
        if sys.argv[1:2] == ["ifc"]:
            measure_models(Path(desk), sys.argv[2:])
            return

        file = Path(desk, "crowd.json")
        for people in (50_000, 500_000):
            write_codeplay_file(file, people)
            print(f"loading {people} actors ({file.stat().st_size / 1e6:.0f} MB): {cost('check', file)}")

        floor = {"walkable": [0, 0, 200, 100], "periodic_x": True}
        crowd = [{"count": 2000, "direction": [1, 0]}]
        file.write_text(json.dumps({"simulation": {"dt": 0.1}, "geometry": floor, "groups": crowd}))
        run: list[str | Path] = ["run", file, "-o", Path(desk, "out"), "--overwrite", "--format", "none"]
        for steps in ("1000", "4000", "16000"):
            without, full = (cost(*run, "--steps", steps, *flags) for flags in (["--no-report"], []))
            print(f"2000 people, {steps} frames: {without} without the report, {full} with it")


if __name__ == "__main__":
    main()
