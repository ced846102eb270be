"""Runs of real building models, held against those models as IfcOpenShell reads them."""

import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import numpy as np
import pandas as pd
import pytest
import shapely

from command import run

pytestmark = pytest.mark.skipif("JOSTLE_SHARED" not in os.environ, reason="needs JOSTLE_SHARED")

Array: TypeAlias = np.ndarray[Any, Any]
# The file, its model, the summary of its run, and the result folder.
Building: TypeAlias = tuple[Path, ifcopenshell.file, Any, Path]

# With the number of storeys that have a stair.
MODELS = {
    "AC20-FZK-Haus.ifc": 2,
    "AC20-Institute-Var-2.ifczip": 5,
    "FM_ARC_DigitalHub.ifczip": 3,
    "duplex.ifc": 2,
}


def meshes(model: ifcopenshell.file, *kinds: str) -> Iterator[tuple[ifcopenshell.entity_instance, Array]]:
    """Each element with its triangles."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    for kind in kinds:
        for element in filter(lambda element: element.Representation, model.by_type(kind)):
            shape = ifcopenshell.geom.create_shape(settings, element)
            corners: Array = np.reshape(shape.geometry.verts, (-1, 3))
            yield element, corners[np.reshape(shape.geometry.faces, (-1, 3))]


def count_inside(solid: Array, points: Array) -> int:
    """A ray straight up from a point inside a solid passes an odd number of its faces."""
    points = points[np.all((points > solid.min(axis=(0, 1))) & (points < solid.max(axis=(0, 1))), axis=1)]
    passed: Array = np.zeros(len(points), dtype=int)
    for face in solid:
        # Off the edges that faces share.
        x, y = face[:, :1] - points[:, 0] - 1.3e-7, face[:, 1:2] - points[:, 1] - 2.9e-7
        weights = np.roll(x, -1, 0) * np.roll(y, -2, 0) - np.roll(y, -1, 0) * np.roll(x, -2, 0)
        is_under = np.all(weights > 0, axis=0) | np.all(weights < 0, axis=0)
        passed[is_under] += (
            face[:, 2] @ weights[:, is_under] / weights[:, is_under].sum(0) > points[is_under, 2]
        )
    return int(np.count_nonzero(passed % 2))


@pytest.fixture(scope="module", params=MODELS)
def building(request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory) -> Building:
    file = Path(os.environ["JOSTLE_SHARED"], "data/ifc", request.param)
    folder = tmp_path_factory.mktemp("ifc")
    return file, ifcopenshell.open(file), run(file, folder), folder


def test_everyone_gets_out_from_every_storey_with_a_stair(building: Building) -> None:
    file, _, summary, folder = building
    assert summary["status"] == "finished"
    assert summary["people"]["arrived"] == summary["people"]["total"]
    assert sum(floor["started"] > 0 for floor in summary["floors"]) == MODELS[file.name]
    assert (folder / "report.html").exists()


def test_each_storey_has_the_area_of_its_spaces(building: Building) -> None:
    file, model, summary, _ = building
    spaces: dict[str, float] = defaultdict(float)
    for space, triangles in meshes(model, "IfcSpace"):
        faces = shapely.polygons(triangles[:, :, :2])
        storey = ifcopenshell.util.element.get_aggregate(space).Name
        spaces[storey] += shapely.union_all(faces[shapely.area(faces) > 1e-9], grid_size=1e-6).area
    areas = {floor["name"]: floor["area"] for floor in summary["floors"]}
    print(file.name, {name: f"{areas[name]:.1f} of {area:.1f}" for name, area in spaces.items()})
    assert areas == pytest.approx(spaces, rel=0.15)


def test_nobody_is_ever_inside_a_wall(building: Building) -> None:
    _, model, _, folder = building
    feet = pd.read_csv(folder / "trajectories.csv")[["x", "y", "z"]].to_numpy()
    bodies = np.concatenate([feet + [0, 0, height] for height in (0.35, 1.0, 1.6)])
    walls = [solid for _, solid in meshes(model, "IfcWall", "IfcColumn")]
    assert sum(count_inside(wall, bodies) for wall in walls) == 0
    # The same count finds paths that are half a metre off.
    assert sum(count_inside(wall, bodies[::10] + [0.5, 0.5, 0]) for wall in walls) > 0
