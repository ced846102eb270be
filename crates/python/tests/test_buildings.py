from pathlib import Path
from typing import Literal

import numpy as np
import pedpy
import pytest
import shapely

import jostle

# Each format must bring back a name with a blank, a comment's mark and a formula's, and one like a number.
LOWER, UPPER = "-1 #a", "2"
HOUSE = {
    "floors": [
        {"name": LOWER, "elevation": -3, "walkable": [0, 0, 24, 6]},
        {"name": UPPER, "elevation": 1, "walkable": [0, 0, 8, 6]},
    ],
    "stairs": [
        {
            "name": "steps",
            "bottom": {"floor": LOWER, "line": [16, 2, 16, 4]},
            "top": {"floor": UPPER, "line": [8, 2, 8, 4]},
        }
    ],
    "targets": [{"name": "exit", "area": [23, 0, 24, 6]}],
    "groups": [{"floor": UPPER, "positions": [[2, 3], [5, 3]]}, {"positions": [[18, 5]]}],
}
# Someone who waits keeps the run going.
QUIET = {**HOUSE, "groups": [{"positions": [[22, 5]], "start": 1000}]}


def floors_walked(simulation: jostle.Simulation, person: int) -> list[str]:
    """Steps until they have arrived."""
    walked: list[str] = []
    while person in simulation.ids:
        assert simulation.time < 90
        (floor,) = simulation.floors[simulation.ids == person]
        if walked[-1:] != [floor]:
            walked.append(floor)
        simulation.step()
    return walked


def test_heights_and_floors_follow_people_down_a_stair() -> None:
    simulation = jostle.Simulation(HOUSE)
    assert list(simulation.floors) == [UPPER, UPPER, LOWER]
    assert list(simulation.heights) == [1, 1, -3]
    seen = set()
    while len(simulation.ids):
        (x, _), height, floor = simulation.positions[0], simulation.heights[0], simulation.floors[0]
        assert height == pytest.approx(np.interp(x, [8, 16], [1, -3]), abs=1e-3)
        seen.add(floor)
        simulation.step()
    assert seen == {UPPER, "steps", LOWER}
    assert simulation.floors.shape == simulation.heights.shape == (0,)


@pytest.mark.parametrize(
    ("floor", "goal_floor", "walked"),
    [
        (None, None, [LOWER]),
        (UPPER, None, [UPPER]),
        (UPPER, LOWER, [UPPER, "steps", LOWER]),
        (None, UPPER, [LOWER, "steps", UPPER]),
    ],
)
def test_a_newcomer_starts_and_ends_on_the_floors_given(
    floor: str | None, goal_floor: str | None, walked: list[str]
) -> None:
    simulation = jostle.Simulation(QUIET)
    person = simulation.add((6, 1), (2, 1), floor=floor, goal_floor=goal_floor)
    assert floors_walked(simulation, person) == walked


@pytest.mark.parametrize(("floor", "walked"), [(UPPER, [UPPER]), (None, [UPPER, "steps", LOWER])])
def test_a_new_goal_is_on_the_floor_given(floor: str | None, walked: list[str]) -> None:
    simulation = jostle.Simulation(QUIET)
    person = simulation.add((6, 1), "exit", floor=UPPER)
    simulation.set_goal(person, (2, 1), floor=floor)
    assert floors_walked(simulation, person) == walked


def test_a_wrong_floor_is_refused_and_changes_nothing() -> None:
    simulation = jostle.Simulation(HOUSE)
    with pytest.raises(jostle.InputError, match="unknown floor `attic`"):
        simulation.add((6, 1), "exit", floor="attic")
    with pytest.raises(jostle.InputError, match="unknown floor `attic`"):
        simulation.add((6, 1), (2, 1), goal_floor="attic")
    with pytest.raises(jostle.InputError, match="unknown floor `attic`"):
        simulation.set_goal(0, (2, 1), floor="attic")
    with pytest.raises(jostle.InputError, match="`exit` has its own floor"):
        simulation.set_goal(0, "exit", floor=UPPER)
    for key in ("floor", "goal_floor"):
        with pytest.raises(jostle.InputError, match="by its name, not as 2"):
            simulation.add((6, 1), (2, 1), **{key: 2})
    # Only the lower floor reaches so far.
    with pytest.raises(jostle.InputError, match="walkable"):
        simulation.add((20, 1), "exit", floor=UPPER)
    assert len(simulation.ids) == 3
    assert floors_walked(simulation, 0) == [UPPER, "steps", LOWER]


@pytest.mark.parametrize("form", ["csv", "txt", "sqlite", "parquet"])
def test_pedpy_gets_one_floor_from_each_format(form: Literal["csv", "txt", "sqlite", "parquet"]) -> None:
    result = jostle.run(HOUSE, formats=[form])
    rows = result.trajectories()
    assert list(rows.columns[-2:]) == ["z", "floor"]
    assert rows.groupby("floor")["id"].nunique().to_dict() == {LOWER: 3, UPPER: 2, "steps": 2}
    for floor, elevation in [(LOWER, -3), (UPPER, 1)]:
        trajectories = result.to_pedpy(floor)
        assert len(trajectories.data) == ((rows["floor"] == floor) & (rows["z"] == elevation)).sum()
        assert pedpy.is_trajectory_valid(traj_data=trajectories, walkable_area=result.walkable_area(floor))
    assert result.to_pedpy("steps").data["x"].agg(["min", "max"]).tolist() == pytest.approx([8, 16], abs=0.2)


def test_each_floor_has_its_outline_and_pedpy_needs_the_name_of_one() -> None:
    result = jostle.run(HOUSE, steps=1)
    floors = result.table("floors")
    assert floors[["floor", "elevation"]].to_numpy().tolist() == [[LOWER, -3], [UPPER, 1]]
    # The flight is cut out of the lower floor.
    assert [shapely.from_wkt(wkt).area for wkt in floors["wkt"]] == pytest.approx([144 - 16, 48], abs=0.01)
    assert result.walkable_area(UPPER).area == pytest.approx(48, abs=0.01)
    with pytest.raises(jostle.InputError, match=f"one floor at a time; name one of {LOWER}, 2, steps$"):
        result.to_pedpy()
    with pytest.raises(jostle.InputError, match=f"no floor `attic`; name one of {LOWER}, 2, steps$"):
        result.to_pedpy("attic")
    with pytest.raises(jostle.InputError, match=f"no floor `steps`; name one of {LOWER}, 2$"):
        result.walkable_area("steps")


def test_a_plan_without_floors_is_level_and_says_that_it_has_none() -> None:
    simulation, result = jostle.Simulation("room"), jostle.run("room", steps=1)
    assert (list(simulation.heights), list(simulation.floors)) == ([0] * 200, [""] * 200)
    with pytest.raises(jostle.InputError, match="has no floors"):
        simulation.add((17, 2), (18, 2), floor="ground")
    for ask in (result.to_pedpy, result.walkable_area):
        with pytest.raises(jostle.InputError, match="no floor `ground`; this run has none"):
            ask("ground")
    with pytest.raises(jostle.InputError, match="no table `floors`"):
        result.table("floors")


def test_the_package_reads_ifc() -> None:
    """One space of 10 by 4 m."""
    Path("hall.ifc").write_text("""ISO-10303-21;
HEADER; FILE_SCHEMA(('IFC4')); ENDSEC;
DATA;
#1=IFCCARTESIANPOINT((0.,0.,0.));
#2=IFCAXIS2PLACEMENT3D(#1,$,$);
#3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#2,$);
#4=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#5=IFCUNITASSIGNMENT((#4));
#6=IFCPROJECT('p',$,$,$,$,$,$,(#3),#5);
#7=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,10.,4.);
#8=IFCDIRECTION((0.,0.,1.));
#9=IFCEXTRUDEDAREASOLID(#7,#2,#8,3.);
#10=IFCSHAPEREPRESENTATION(#3,'Body','SweptSolid',(#9));
#11=IFCPRODUCTDEFINITIONSHAPE($,$,(#10));
#12=IFCLOCALPLACEMENT($,#2);
#13=IFCSPACE('s',$,'1',$,$,#12,#11,'Hall',.ELEMENT.,$,$);
ENDSEC;
END-ISO-10303-21;
""")
    scenario = jostle.Scenario("hall.ifc").set("targets", [{"name": "end", "area": [4, -2, 5, 2]}])
    with pytest.warns(UserWarning, match="no slabs|no door"):
        result = jostle.run(scenario)
    assert result.summary["floors"][0]["area"] == pytest.approx(40)
    assert len(result.table("arrivals")) == 4
