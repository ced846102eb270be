"""Measures the figures in docs/python.md and docs/studies.md. It needs jostle and Dask installed.

    python scripts/time_python.py step | sweep ROUNDS

Rivals take turns, each in a process or cluster of its own, and every result is compared with the others'.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import jostle

COMMAND = Path(__file__).resolve().parents[1] / "target/release/jostle"
STEPS = 2000
# 10,000 people at one to the square metre, who do not get to the exit in that time.
HALL = {
    "geometry": {"walkable": [0, 0, 200, 100]},
    "targets": [{"name": "exit", "area": [199, 0, 200, 100]}],
    "groups": [{"count": 10_000, "area": [0, 0, 100, 100]}],
}


def step_in_python(threads: int) -> tuple[float, bytes]:
    simulation = jostle.Simulation(HALL, threads=threads)
    positions = simulation.positions
    started = time.perf_counter()
    for _ in range(STEPS):
        simulation.step()
        positions = simulation.positions
    return time.perf_counter() - started, positions.tobytes()


def step_in_command(threads: int, folder: Path) -> tuple[float, bytes]:
    (folder / "hall.json").write_text(json.dumps(HALL))
    flags = f"--steps {STEPS} --threads {threads} --format none --no-report --fps 0.001 -o out --overwrite -q"
    subprocess.run([COMMAND, "run", "hall.json", *flags.split()], cwd=folder, check=True)
    result = jostle.Result(folder / "out")
    assert result.summary["people"]["inside"] == 10_000
    return result.summary["timing"]["step_seconds"], np.array(result.table("final")[["x", "y"]]).tobytes()


def time_steps(folder: Path) -> None:
    for threads in (1, 2):
        pairs = []
        for _ in range(15):
            command, expected = step_in_command(threads, folder)
            with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                python, found = fresh.submit(step_in_python, threads).result()
            assert found == expected
            pairs.append((python / STEPS * 1e6, command / STEPS * 1e6))
        report(f"{threads} thread(s), µs a step in Python and in the command", pairs)


def sweep_with_command(threads: int, folder: Path) -> tuple[float, bytes]:
    flags = f"--seeds 1..100 --vary groups.0.count=150,200 --threads {threads} -o out --overwrite -q"
    started = time.perf_counter()
    subprocess.run([COMMAND, "sweep", "room", *flags.split()], cwd=folder, check=True)
    return time.perf_counter() - started, (folder / "out/runs.csv").read_bytes()


def sweep_on_dask(workers: int, folder: Path) -> tuple[float, bytes]:
    from distributed import Client

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with Client(n_workers=workers, **options) as client:  # type: ignore[no-untyped-call]
        started, vary = time.perf_counter(), {"groups.0.count": [150, 200]}
        jostle.sweep("room", folder / "out", seeds=range(1, 101), vary=vary, executor=client, overwrite=True)
        return time.perf_counter() - started, (folder / "out/runs.csv").read_bytes()


def time_sweeps(folder: Path, rounds: int) -> None:
    tables = set()
    for name, sweep in [("threads of the command", sweep_with_command), ("Dask workers", sweep_on_dask)]:
        pairs = []
        for _ in range(rounds):
            (one, first), (two, second) = sweep(1, folder), sweep(2, folder)
            tables |= {first, second}
            pairs.append((one, two))
        assert [table.count(b",finished,") for table in tables] == [200]
        report(f"200 runs, seconds on one and on two {name}", pairs)


def report(title: str, pairs: list[tuple[float, float]]) -> None:
    first, second = (statistics.median(side) for side in zip(*pairs, strict=True))
    ratios = sorted(one / other for one, other in pairs)
    fastest = " and ".join(f"{min(side):.1f}" for side in zip(*pairs, strict=True))
    spread = f"{ratios[0]:.2f} to {ratios[-1]:.2f}; the fastest took {fastest}"
    print(
        f"{title}: {first:.1f} and {second:.1f}; ratio {statistics.median(ratios):.2f} ({spread})", flush=True
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        match sys.argv[1:]:
            case ["step"]:
                time_steps(Path(scratch))
            case ["sweep", rounds]:
                time_sweeps(Path(scratch), int(rounds))
            case _:
                sys.exit(__doc__)
