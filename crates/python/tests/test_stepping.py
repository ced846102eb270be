import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import shapely

import jostle

CORRIDOR = {
    "geometry": {"walkable": [0, 0, 20, 4]},
    "targets": [{"name": "east", "area": [19, 0, 20, 4]}, {"name": "west", "area": [0, 0, 1, 4]}],
    "groups": [{"count": 30, "area": [2, 0, 9, 4], "route": "east"}],
}


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_single_steps_end_where_a_whole_run_does(threads: int) -> None:
    crowd = (
        jostle.Scenario(CORRIDOR).set("geometry.walkable", [0, 0, 20, 90]).set("groups.0", {"count": 2000})
    )
    simulation = jostle.Simulation(crowd, threads=threads)
    for _ in range(120):
        simulation.step()
        assert simulation.positions.shape == (simulation.summary["people"]["inside"], 2)
    final = jostle.run(crowd, steps=120, formats=()).table("final")
    assert 1000 < len(final) < 2000
    assert (simulation.steps, simulation.time) == (120, pytest.approx(120 * simulation.dt))
    assert np.array_equal(
        np.column_stack([simulation.ids, simulation.positions, simulation.velocities]), final
    )
    assert simulation.force_magnitudes.shape == (len(final),)
    assert simulation.force_magnitudes.max() > 1


@pytest.mark.parametrize("seed", range(1, 6))
def test_a_robot_keeps_its_course_and_people_make_way(seed: int) -> None:
    simulation = jostle.Simulation(jostle.Scenario(CORRIDOR).set("simulation.seed", seed))
    robot = simulation.add(shapely.Point(16, 2), "west", radius=0.35)
    simulation.drive(robot, np.array([-0.5, 0]))
    gaps = []
    while len(simulation.ids) > 1:
        simulation.step()
        *people, there = simulation.positions
        assert there == pytest.approx([16 - 0.5 * simulation.time, 2], abs=1e-3)
        gaps += [np.hypot(*(person - there)) for person in people]
    assert 0.35 < min(gaps) < 1
    assert not simulation.ended
    simulation.release(robot)
    while not simulation.ended:
        simulation.step(10)
    assert [target["arrived"] for target in simulation.summary["targets"]] == [30, 1]


def test_a_changed_run_is_recorded_in_every_file() -> None:
    simulation = jostle.Simulation(CORRIDOR)
    simulation.record("out", formats="csv,sqlite,txt,parquet")
    simulation.step(50)
    added = simulation.add((12, 1), (15, 3), speed=2)
    simulation.remove(simulation.ids[0])
    simulation.set_goal(1, "west")
    simulation.set_speed(2, 0.5)
    while not simulation.ended:
        simulation.step()
    result = simulation.finish()

    arrivals, rows = result.table("arrivals").set_index("id"), result.trajectories()
    assert (result.summary["status"], result.summary["people"]["total"], added) == ("finished", 30, 30)
    assert list(arrivals.loc[added, ["group", "target", "start"]]) == ["added", "goal", 1]
    assert (0 in arrivals.index, arrivals.loc[1, "target"], arrivals["time"].idxmax()) == (False, "west", 2)
    assert (rows.query("id == 0")["time"].max(), rows.query("id == @added")["time"].min()) == (1, 1.1)
    for name in ("report.html", "trajectories.scene.json", "trajectories.sqlite"):
        assert b"added" in Path("out", name).read_bytes()


def test_a_recording_that_is_dropped_is_completed() -> None:
    simulation = jostle.Simulation(CORRIDOR)
    simulation.record("out")
    simulation.step(20)
    del simulation
    assert jostle.Result("out").trajectories()["time"].max() == 0.4


def test_a_wrong_call_raises_and_changes_nothing() -> None:
    simulation = jostle.Simulation(CORRIDOR)
    before = simulation.positions
    for call, words in [
        (lambda: simulation.remove(-1), "nobody has the id -1"),
        (lambda: simulation.set_goal(0, "esat"), "did you mean `east`"),
        (lambda: simulation.add((30, 1), "east"), "outside the walkable area"),
        (lambda: simulation.add((3, 1, 0), "east"), "two finite numbers"),
        (lambda: simulation.drive(0, (np.inf, 0)), "two finite numbers"),
        (lambda: simulation.step(-1), "must be a whole number"),
        (simulation.finish, "not being recorded"),
    ]:
        with pytest.raises(jostle.InputError, match=words):
            call()
    before[:] += 1
    assert np.array_equal(simulation.positions + 1, before)


def test_other_threads_run_during_a_step() -> None:
    # The one step outlasts any slice of work, and Python is told never to take the lock from a thread.
    slow = (
        jostle.Scenario(CORRIDOR).set("geometry.walkable", [0, 0, 20, 200]).set("groups.0", {"count": 4000})
    )
    simulation, go, seen = jostle.Simulation(slow, backend="reference"), threading.Event(), []
    other = threading.Thread(target=lambda: (go.wait(), seen.append("other")))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        simulation.step()
        seen.append("stepped")
    finally:
        sys.setswitchinterval(interval)
    other.join()
    assert seen == ["other", "stepped"]


@pytest.mark.parametrize(
    ("call", "written"),
    [
        ("simulation = jostle.Simulation(endless); simulation.record('out'); simulation.step(10**12)", None),
        ("jostle.run(endless, 'out', formats=(), checkpoint_every=60)", "summary.json"),
        ("jostle.sweep(endless, 'out')", "variants.csv"),
    ],
)
def test_ctrl_c_ends_long_calls(call: str, written: str | None) -> None:
    script = f"""
import os, signal, threading, time, jostle
signal.signal(signal.SIGINT, signal.default_int_handler)
endless = jostle.Scenario('walkway').set('simulation.duration', 1e7)
def interrupt():
    while not os.path.exists('out'):
        time.sleep(0.01)
    time.sleep(0.3)
    os.kill(os.getpid(), signal.SIGINT)
threading.Thread(target=interrupt).start()
{call}
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert (ended.returncode, ended.stderr.splitlines()[-1]) == (-signal.SIGINT, "KeyboardInterrupt")
    assert written is None or Path("out", written).is_file()
    if written == "summary.json":
        stopped = jostle.Result("out").summary
        assert stopped["status"] == "interrupted"
        assert jostle.resume("out", steps=stopped["steps"] + 5).summary["steps"] == stopped["steps"] + 5
