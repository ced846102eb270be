import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import shapely
from conftest import Command

import jostle

ROOM = {
    "geometry": {
        "walkable": [0, 0, 9, 6],
        "obstacles": [[3, 2, 4, 3]],
        "walls": [[6, 0, 6, 2], [6, 2, 6.5, 2.4]],
    },
    "targets": [{"name": "exit", "area": [8, 0, 9, 6]}],
    "groups": [{"name": "all", "count": 10, "area": [0, 0, 3, 6]}, {"positions": [[5, 1], [5, 5]]}],
    "measuring_lines": [{"name": "gate", "line": [7, 0, 7, 6]}],
}


def test_shapely_and_numpy_mean_what_the_plain_values_do() -> None:
    shapes = {
        "geometry": {
            "walkable": shapely.box(0, 0, 9, 6),
            "obstacles": shapely.box(3, 2, 4, 3),
            "walls": [shapely.LineString([(6, 0), (6, 2), (6.5, 2.4)])],
        },
        "targets": ({"name": "exit", "area": shapely.box(8, 0, 9, 6)},),
        "groups": [
            {"name": "all", "count": np.int64(10), "area": np.array([0, 0, 3, 6])},
            {"positions": [shapely.Point(5, 1), np.array([5.0, 5.0])]},
        ],
        "measuring_lines": [{"name": "gate", "line": shapely.LineString([(7, 0), (7, 6)])}],
    }
    plain, shaped = jostle.run(ROOM), jostle.run(shapes)
    assert shaped.summary["measuring_lines"][0]["forward"] == 12
    assert shaped.trajectories().equals(plain.trajectories())


def test_set_takes_any_value_and_leaves_the_original() -> None:
    room = jostle.Scenario(ROOM)
    changed = (
        room.set("groups.all.name", "7")
        .set("groups.0.speed", {"min": 1, "max": np.float32(1.5)})
        .set("groups.1.positions", shapely.MultiPoint([(5, 1)]))
        .set("geometry.walls", shapely.MultiLineString([[(6, 0), (6, 2)]]))
        .set("simulation.model", "helbing2000")
    )
    result = jostle.run(pickle.loads(pickle.dumps(changed)))
    assert result.table("arrivals")["group"].value_counts().to_dict() == {"7": 10, "group2": 1}
    assert (result.summary["model"], jostle.Simulation(room).summary["model"]) == (
        "helbing2000",
        "jostle2026",
    )


@pytest.mark.parametrize(
    "text", ["[simulation]\ndtt = 1", "groups = [{ count = 5 }]", "geometry.file = 'missing.wkt'", "a = ["]
)
def test_an_error_has_the_message_of_the_command(text: str, command: Command) -> None:
    Path("bad.toml").write_text(text)
    with pytest.raises(jostle.InputError) as raised:
        jostle.run(Path("bad.toml"))
    refusal = command("run", "bad.toml")
    assert (refusal.returncode, refusal.stderr) == (2, f"error: {raised.value}\n")


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ({"simulation": {"dt": float("nan")}}, "simulation.dt: expected a number"),
        ({"simulation": {"dt": {1}}}, "simulation.dt: a scenario cannot hold a set"),
        ({"geometry": {"walkable": shapely.Polygon()}}, "geometry.walkable"),
        ({"geometry": {"walkable": shapely.LineString([(0, 0), (1, 1), (2, 0)])}}, "geometry.walkable"),
        ({"geometry": {"walls": [shapely.box(0, 0, 1, 1)]}}, "geometry.walls"),
    ],
)
def test_a_bad_dict_is_refused_by_its_key(scenario: dict[str, Any], words: str) -> None:
    with pytest.raises(jostle.InputError, match=words):
        jostle.Scenario(scenario).check()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"backend": "avx"}, "unknown back end `avx`"),
        ({"precision": "f16"}, "unknown precision"),
        ({"threads": -1}, "threads must be from 1"),
        ({"seed": -1}, "simulation.seed"),
        ({"steps": -1}, "steps must be a whole number"),
        ({"formats": ["xlsx"]}, "unknown format `xlsx`"),
        ({"fps": 0}, "frame rate must be above 0"),
        ({"checkpoint_every": 0}, "between checkpoints must be above 0"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_written(options: dict[str, Any], words: str) -> None:
    with pytest.raises(jostle.InputError, match=words):
        jostle.run(ROOM, "out", **options)
    assert not Path("out").exists()


def test_what_is_odd_is_warned_of_where_it_was_asked_for() -> None:
    overlapping = jostle.Scenario(ROOM).set("groups.1.positions", [[5, 1], [5, 1.1]])
    with pytest.warns(UserWarning, match="overlap") as warned:
        jostle.Simulation(overlapping)
    assert [(str(warning.message), warning.filename) for warning in warned] == [
        (*overlapping.check(), __file__)
    ]
