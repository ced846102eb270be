"""The crowd workload in JuPedSim. The arguments are columns, density and steps."""

import sys
import time

import jupedsim as jps


def main(columns: int, density: float, steps: int) -> None:
    spacing = density**-0.5
    side = columns * spacing
    right = side + 1
    simulation = jps.Simulation(
        model=jps.SocialForceModel(),
        geometry=[(0, 0), (right, 0), (right, side), (0, side)],
        dt=0.01,
    )
    stage = simulation.add_exit_stage([(side, 0), (right, 0), (right, side), (side, side)])
    journey = simulation.add_journey(jps.JourneyDescription([stage]))
    for person in range(columns * columns):
        row, column = divmod(person, columns)
        simulation.add_agent(
            jps.SocialForceModelAgentParameters(
                position=((column + 0.5) * spacing, (row + 0.5) * spacing),
                orientation=(1, 0),
                journey_id=journey,
                stage_id=stage,
                desired_speed=1.3,
                radius=0.25,
            )
        )

    person_steps = 0
    started = time.perf_counter()
    for _ in range(steps):
        person_steps += simulation.agent_count()
        simulation.iterate()
    seconds = time.perf_counter() - started
    # It heads for the middle of an exit, so its people do not walk straight to the right.
    speeds = [abs(complex(*agent.model.velocity)) for agent in simulation.agents()]
    print("result", seconds, person_steps, sum(speeds) / len(speeds))


if __name__ == "__main__":
    main(int(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3]))
