"""One run: at once, or a step at a time."""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jostle import _native
from jostle._folders import Scratch
from jostle._native import InputError
from jostle._result import Result
from jostle._scenario import Folder, Scenario, Source, warn
from jostle._values import pair, whole

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Simulation:
    """A run that is stepped from Python. Nothing is written unless `record` is called.

    The arrays have a row for each person who is inside, by rising id. Each is a new copy.
    """

    def __init__(
        self,
        scenario: Source,
        *,
        seed: int | None = None,
        threads: int | None = None,
        backend: str = "auto",
        precision: str = "f32",
    ) -> None:
        self._run = _native.Simulation(_seeded(scenario, seed), backend, precision, threads, None)
        self._recording: _Recording | None = None
        warn(self._run.warnings())

    def step(self, count: int = 1) -> None:
        """Advances time by `count` times `dt`, even if the run has ended. Other threads go on meanwhile."""
        self._run.step(whole("the number of steps", count))

    @property
    def steps(self) -> int:
        return self._run.clock()[0]

    @property
    def time(self) -> float:
        return self._run.clock()[1]

    @property
    def dt(self) -> float:
        return self._run.clock()[2]

    @property
    def ended(self) -> bool:
        """Whether everyone has arrived or is incapacitated, the duration is up, or the crowd has stalled."""
        return self._run.clock()[3]

    @property
    def ids(self) -> NDArray[np.int64]:
        return self._run.ids()

    @property
    def positions(self) -> NDArray[np.float64]:
        return self._run.positions()

    @property
    def heights(self) -> NDArray[np.float64]:
        """`z` in a building, and else 0."""
        return self._run.heights()

    @property
    def floors(self) -> NDArray[np.str_]:
        """The name of each one's floor, stair or lift. Without floors it is empty text."""
        import numpy as np

        names, places = self._run.floors()
        return np.array(names or [""], dtype=np.str_)[places]

    @property
    def velocities(self) -> NDArray[np.float64]:
        return self._run.velocities()

    @property
    def force_magnitudes(self) -> NDArray[np.float64]:
        """The magnitude of the net force from people and walls, in N."""
        return self._run.forces()

    @property
    def doses(self) -> NDArray[np.float64]:
        """The fractional effective dose of gases. At 1, someone is incapacitated."""
        return self._run.doses()

    @property
    def summary(self) -> dict[str, Any]:
        """The outcome so far, with the keys of `summary.json`. Until the end, it is "interrupted"."""
        return dict(json.loads(self._run.summary()))

    def add(
        self,
        position: Iterable[float],
        goal: str | Iterable[float],
        *,
        velocity: Iterable[float] = (0, 0),
        speed: float | None = None,
        radius: float | None = None,
        mass: float | None = None,
        floor: str | None = None,
        goal_floor: str | None = None,
    ) -> int:
        """Adds someone who walks to a point or a named target, and returns their id.

        What is not given is the mean of the model's default. In a building they start on `floor`, by default
        the first, and a point is on `goal_floor`, by default the same.
        """
        place, traits = pair("a position", position), [speed, radius, mass]
        return self._run.add(
            place, _goal(goal, goal_floor), pair("a velocity", velocity), traits, _floor(floor)
        )

    def remove(self, id: int) -> None:
        """Takes someone out. They no longer count towards the total, and have not arrived."""
        self._run.remove(id)

    def set_goal(self, id: int, goal: str | Iterable[float], *, floor: str | None = None) -> None:
        """Replaces the rest of someone's route by a point or a named target, where they leave.

        In a building a point is on `floor`, by default the first.
        """
        self._run.set_goal(id, _goal(goal, floor))

    def set_speed(self, id: int, speed: float) -> None:
        """Sets someone's desired speed."""
        self._run.set_speed(id, speed)

    def drive(self, id: int, velocity: Iterable[float]) -> None:
        """Moves someone at this velocity until `release`. Others avoid them, but only walls stop them."""
        self._run.drive(id, pair("a velocity", velocity))

    def release(self, id: int) -> None:
        """Hands someone who is driven back to the model. Until then they arrive nowhere."""
        self._run.release(id)

    def record(
        self,
        output: Folder | None = None,
        *,
        formats: str | Iterable[str] = "csv",
        fps: float = 10,
        report: bool = True,
        overwrite: bool = False,
    ) -> None:
        """Writes a result folder until `finish`. Without `output`, it lasts as long as the result."""
        if self._recording is not None:
            raise InputError("this simulation is being recorded already; call finish() first")
        self._recording = _Recording(self._run, output, formats, fps, report, overwrite, None)
        warn(self._recording.warnings)

    def finish(self) -> Result:
        """Completes the files that `record` began."""
        recording, self._recording = self._recording, None
        if recording is None:
            raise InputError("this simulation is not being recorded; call record() before stepping")
        self._run.finish()
        return recording.result()

    def __repr__(self) -> str:
        return f"<jostle.Simulation at {self.time} s, {self.summary['people']['inside']} inside>"


class _Recording:
    def __init__(
        self,
        run: _native.Simulation,
        output: Folder | None,
        formats: str | Iterable[str],
        fps: float,
        report: bool,
        overwrite: bool,
        steps: int | None,
    ) -> None:
        self.scratch = None
        if output is None:
            self.scratch = Scratch()
            output = self.scratch.path
        self.folder = Path(output).absolute()
        names = formats.split(",") if isinstance(formats, str) else formats
        wanted = [name for name in names if name != "none"]
        self.warnings = run.record(self.folder, wanted, fps, report, overwrite, steps)

    def result(self) -> Result:
        result = Result(self.folder)
        result._scratch = self.scratch
        return result


def run(
    scenario: Source,
    output: Folder | None = None,
    *,
    seed: int | None = None,
    steps: int | None = None,
    threads: int | None = None,
    backend: str = "auto",
    precision: str = "f32",
    formats: str | Iterable[str] = "csv",
    fps: float = 10,
    report: bool = True,
    overwrite: bool = False,
    checkpoint_every: float | None = None,
) -> Result:
    """As `jostle run`. Without `output`, the folder lasts as long as the result.

    A run that stalls raises nothing: its summary says so. Ctrl-C completes the files before it is raised.
    """
    if checkpoint_every is not None and output is None:
        raise InputError("a run with checkpoints needs an output folder")
    simulation = _native.Simulation(_seeded(scenario, seed), backend, precision, threads, checkpoint_every)
    warn(simulation.warnings())
    recording = _Recording(simulation, output, formats, fps, report, overwrite, _limit(steps))
    warn(recording.warnings)
    _complete(simulation)
    return recording.result()


def resume(
    folder: Folder, *, steps: int | None = None, threads: int | None = None, backend: str | None = None
) -> Result:
    """As `jostle resume`."""
    simulation = _native.Simulation.resume(Path(folder).absolute(), _limit(steps), backend, threads)
    if simulation is not None:
        _complete(simulation)
    return Result(folder)


def _complete(simulation: _native.Simulation) -> None:
    try:
        simulation.run()
    finally:
        simulation.finish()


def _limit(steps: int | None) -> int | None:
    return None if steps is None else whole("the number of steps", steps)


def _seeded(scenario: Source, seed: int | None) -> Scenario:
    return Scenario(scenario) if seed is None else Scenario(scenario).set("simulation.seed", seed)


def _floor(name: object) -> str | None:
    if name is None or isinstance(name, str):
        return name
    raise InputError(f"a floor is given by its name, not as {name!r}")


def _goal(goal: str | Iterable[float], floor: str | None) -> str | list[float] | tuple[str, list[float]]:
    floor = _floor(floor)
    if not isinstance(goal, str):
        return pair("a goal", goal) if floor is None else (floor, pair("a goal", goal))
    if floor is not None:
        raise InputError(f"the target `{goal}` has its own floor; name one only for a point")
    return goal
