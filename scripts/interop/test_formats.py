"""PedPy, JuPedSim and pyarrow read what jostle writes."""

import csv
import json
import os
import sqlite3
import subprocess
import time
from pathlib import Path

import jupedsim
import numpy as np
import pandas as pd
import pedpy
import pyarrow.parquet as pq
import pytest

from command import JOSTLE, run

ALL = ["--format", "csv,txt,sqlite,parquet"]
NAMES = ["</script><b>x", "=1+1", "'); DROP TABLE people; --"]
# The text format parts its cells by blanks, and starts a comment with `#`.
FLOORS = ["ground", "first floor", "#2"]
# Where each floor's obstacle starts along x.
OBSTACLES = dict(zip(FLOORS, [7, 3, 5], strict=True))


@pytest.fixture(scope="module")
def room(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder: Path = tmp_path_factory.mktemp("room")
    run("room", folder, *ALL)
    return folder


@pytest.fixture(scope="module")
def house(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Each floor has an obstacle of its own, and a line on its way out."""
    folder: Path = tmp_path_factory.mktemp("house")
    floors = [
        {"name": name, "elevation": 3 * at, "walkable": [0, 0, 14, 8], "obstacles": [[x, 2.5, x + 1, 5.5]]}
        for at, (name, x) in enumerate(OBSTACLES.items())
    ]
    scenario = {
        "floors": floors,
        "stairwells": [{"name": "well", "entry": [0, 5.3, 0, 2.7], "run": 3}],
        "targets": [{"name": "exit", "area": [13, 0, 14, 8]}],
        "groups": [
            {"floor": name, "count": 4 + at, "area": [10, 0, 12, 8]} for at, name in enumerate(FLOORS)
        ],
        "measuring_lines": [{"name": name, "floor": name, "line": [9, 0, 9, 8]} for name in FLOORS],
    }
    (folder / "house.json").write_text(json.dumps(scenario))
    run(folder / "house.json", folder / "results", *ALL)
    return folder / "results"


def rows_with_floors(folder: Path, form: str) -> pd.DataFrame:
    file = folder / f"trajectories.{form}"
    if form == "txt":
        return pd.read_csv(file, sep=r"\s+", comment="#", names=["id", "frame", "x", "y", "z", "floor"])
    if form == "sqlite":
        query = "SELECT id, frame, pos_x AS x, pos_y AS y, z, floor FROM trajectory_data"
        return pd.read_sql_query(query, sqlite3.connect(file))
    return pd.read_csv(file) if form == "csv" else pd.read_parquet(file)


def load(folder: Path, form: str) -> tuple[pedpy.TrajectoryData, pedpy.WalkableArea]:
    file = folder / f"trajectories.{form}"
    if form == "txt":
        area = pedpy.WalkableArea((folder / "trajectories.wkt").read_text())
        return pedpy.load_trajectory_from_txt(trajectory_file=file), area
    return (
        pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=file),
        pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=file),
    )


def assert_same_as_csv(trajectories: pedpy.TrajectoryData, folder: Path) -> None:
    columns = ["frame", "id", "x", "y"]
    ours = pd.read_csv(folder / "trajectories.csv")[columns]
    np.testing.assert_allclose(trajectories.data.sort_values(columns)[columns], ours, rtol=0, atol=1e-9)


@pytest.mark.parametrize("form", ["txt", "sqlite"])
def test_pedpy_loads_the_trajectories_and_the_geometry(room: Path, form: str) -> None:
    trajectories, area = load(room, form)
    assert_same_as_csv(trajectories, room)
    assert trajectories.frame_rate == 10
    # The two thin walls are slits of 1 mm.
    assert area.area == pytest.approx(19 * 15 - 13.8 * 0.001, abs=1e-4)
    assert pedpy.is_trajectory_valid(traj_data=trajectories, walkable_area=area)


@pytest.mark.parametrize("form", ["txt", "sqlite"])
def test_pedpy_measures_our_flow(room: Path, form: str) -> None:
    trajectories, _ = load(room, form)
    door = pedpy.MeasurementLine([(15, 6.9), (15, 8.1)])
    _, crossings = pedpy.compute_n_t(traj_data=trajectories, measurement_line=door)
    times = crossings.frame / trajectories.frame_rate
    flow = (len(times) - 1) / (times.max() - times.min())
    ours = json.loads((room / "summary.json").read_text())["measuring_lines"][0]
    print(f"flow from {form}: PedPy {flow:.4f}, jostle {ours['flow']:.4f}")
    assert len(times) == ours["forward"] - ours["backward"] == 200
    # PedPy knows each crossing only to the frame.
    assert flow == pytest.approx(ours["flow"], rel=0.2 / (times.max() - times.min()))


@pytest.mark.parametrize("form", ["csv", "txt", "sqlite", "parquet"])
def test_pedpy_analyses_each_floor_of_a_building(house: Path, form: str) -> None:
    rows, floors = rows_with_floors(house, form), pd.read_csv(house / "floors.csv", index_col="floor")
    summary = json.loads((house / "summary.json").read_text())
    assert set(rows.floor) == {*FLOORS, "well"}
    for name, ours, people in zip(FLOORS, summary["measuring_lines"], [11, 5, 6], strict=True):
        own = rows[rows.floor == name]
        assert set(own.z) == {floors.elevation[name]}
        trajectories = pedpy.TrajectoryData(own[["id", "frame", "x", "y"]], summary["frame_rate"])
        area = pedpy.WalkableArea(floors.wkt[name])
        assert [hole.bounds[0] for hole in area.polygon.interiors] == [OBSTACLES[name]]
        assert pedpy.is_trajectory_valid(traj_data=trajectories, walkable_area=area)
        line = pedpy.MeasurementLine([(9, 0), (9, 8)])
        _, crossings = pedpy.compute_n_t(traj_data=trajectories, measurement_line=line)
        assert len(crossings) == abs(ours["forward"] - ours["backward"]) == people


@pytest.mark.parametrize("form", ["txt", "sqlite"])
def test_the_columns_of_floors_do_not_upset_pedpys_own_loaders(house: Path, form: str) -> None:
    trajectories, area = load(house, form)
    assert_same_as_csv(trajectories, house)
    assert area.polygon.equals(pedpy.WalkableArea(pd.read_csv(house / "floors.csv").wkt[0]).polygon)


def test_jupedsim_opens_the_recording(room: Path) -> None:
    recording = jupedsim.Recording(str(room / "trajectories.sqlite"))
    ours = pd.read_csv(room / "trajectories.csv").query("frame == 50")
    agents, bounds = recording.frame(50).agents, recording.bounds()
    assert (recording.fps, recording.num_frames) == (10, len(pd.read_csv(room / "stats.csv")))
    assert (
        (bounds.xmin, bounds.ymin, bounds.xmax, bounds.ymax) == recording.geometry().bounds == (0, 0, 19, 15)
    )
    assert recording.geometry_id_for_frame(0) == recording.geometry_id_for_frame(50)
    np.testing.assert_allclose([(agent.id, *agent.position) for agent in agents], ours[["id", "x", "y"]])
    along = (np.array([agent.orientation for agent in agents]) * ours[["vx", "vy"]]).sum(axis=1)
    np.testing.assert_allclose(along, np.hypot(ours.vx, ours.vy), atol=1e-3)


def test_pyarrow_reads_the_table_of_the_csv_file(tmp_path: Path) -> None:
    run("charge", tmp_path, "--steps", "300", "--format", "csv,parquet")
    file = pq.ParquetFile(tmp_path / "trajectories.parquet")
    assert file.num_row_groups > 1
    assert file.metadata.metadata[b"frame_rate"] == b"10"
    theirs, ours = file.read().to_pandas(), pd.read_csv(tmp_path / "trajectories.csv")
    pd.testing.assert_frame_equal(theirs, ours, check_dtype=False, rtol=1e-6, atol=6e-5)


def test_a_run_with_nobody_in_it_gives_valid_files(tmp_path: Path) -> None:
    run("room", tmp_path, "--set", "groups.visitors.count=0", *ALL)
    assert pq.read_table(tmp_path / "trajectories.parquet").shape == (0, 8)
    assert jupedsim.Recording(str(tmp_path / "trajectories.sqlite")).frame(0).agents == []


def test_a_killed_run_leaves_whole_frames_in_sqlite(tmp_path: Path) -> None:
    file = tmp_path / "trajectories.sqlite"
    with subprocess.Popen([JOSTLE, "run", "charge", "-o", tmp_path, "--format", "sqlite"]) as process:
        while process.poll() is None and not (file.exists() and file.stat().st_size > 10e6):
            time.sleep(0.01)
        process.kill()
    database = sqlite3.connect(file)
    assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    (frames,) = database.execute("SELECT count(*) FROM frame_data").fetchone()
    assert frames > 5
    assert database.execute("SELECT count(*) FROM trajectory_data").fetchone() == (10_000 * frames,)


def test_names_stay_text(tmp_path: Path) -> None:
    groups = [{"name": name, "positions": [[0, y]]} for y, name in enumerate(NAMES)]
    scenario = tmp_path / "names.json"
    scenario.write_text(json.dumps({"groups": groups, "targets": [{"name": "@A1", "area": [2, 0, 3, 3]}]}))
    run(scenario, tmp_path, *ALL)
    people = sqlite3.connect(tmp_path / "trajectories.sqlite").execute("SELECT group_name FROM people")
    assert [name for (name,) in people] == NAMES
    with (tmp_path / "arrivals.csv").open() as file:
        cells = {(row["group"], row["target"]) for row in csv.DictReader(file)}
    assert cells == {(NAMES[0], "'@A1"), ("'=1+1", "'@A1"), (NAMES[2], "'@A1")}


@pytest.mark.skipif("JOSTLE_SHARED" not in os.environ, reason="needs JOSTLE_SHARED")
def test_pedpy_takes_the_geometry_of_every_real_plan(tmp_path: Path) -> None:
    plans = sorted(Path(os.environ["JOSTLE_SHARED"], "data/plans").resolve().iterdir())
    assert plans
    for plan in plans:
        group = {"count": 20, "direction": [1, 0]}
        scenario = tmp_path / "plan.json"
        scenario.write_text(json.dumps({"geometry": {"file": str(plan)}, "groups": [group]}))
        run(scenario, tmp_path / plan.name, "--steps", "300", "--format", "sqlite")
        trajectories, area = load(tmp_path / plan.name, "sqlite")
        assert pedpy.is_trajectory_valid(traj_data=trajectories, walkable_area=area), plan.name
