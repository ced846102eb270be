"""The first seconds of a plan in JuPedSim, with its default model and step.

The argument is a result folder of `jostle run --steps 0 --format txt`, which has the plan and the people.
"""

import csv
import json
import math
import sys
import time
from pathlib import Path

import jupedsim as jps
import shapely

# It stops after this many simulated seconds, or this many of wall time.
SIMULATED_SECONDS = 2.0
WALL_SECONDS = 5.0

# Adding a person takes it milliseconds, so of a large crowd it gets those that it can add in this time.
ADDING_SECONDS = 25.0

# JuPedSim refuses anyone who touches a wall or another, so bodies are a little smaller than the least gap.
RADIUS = 0.15


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def main(folder: Path) -> None:
    walkable = shapely.from_wkt((folder / "trajectories.wkt").read_text())
    scene = json.loads((folder / "trajectories.scene.json").read_text())
    simulation = jps.Simulation(model=jps.CollisionFreeSpeedModel(), geometry=walkable)
    exits = []
    for target in scene["targets"]:
        outline = shapely.Polygon(
            [(x + scene["origin"][0], y + scene["origin"][1]) for x, y in target["rings"][0]]
        )
        area = outline.intersection(walkable).convex_hull
        stage = simulation.add_exit_stage(area)
        exits.append((area, stage, simulation.add_journey(jps.JourneyDescription([stage]))))

    starts = {}
    speeds = {person["id"]: float(person["speed"]) for person in rows(folder / "people.csv")}
    started = time.perf_counter()
    for place in rows(folder / "final.csv"):
        if time.perf_counter() - started > ADDING_SECONDS:
            break
        position = (float(place["x"]), float(place["y"]))
        point = shapely.Point(position)
        _, stage, journey = exits[int(shapely.distance([area for area, _, _ in exits], point).argmin())]
        agent = jps.CollisionFreeSpeedModelAgentParameters(
            position=position,
            journey_id=journey,
            stage_id=stage,
            desired_speed=speeds[place["id"]],
            radius=RADIUS,
        )
        starts[simulation.add_agent(agent)] = position

    person_steps = 0
    started = time.perf_counter()
    while simulation.elapsed_time() < SIMULATED_SECONDS and time.perf_counter() - started < WALL_SECONDS:
        person_steps += simulation.agent_count()
        simulation.iterate()
    seconds = time.perf_counter() - started
    ways = [math.dist(starts[agent.id], agent.position) for agent in simulation.agents()]
    speed = sum(ways) / len(ways) / simulation.elapsed_time()
    print("result", seconds, person_steps * simulation.delta_time(), speed)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
