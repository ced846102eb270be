// The tables of floors, stairs and lifts.

import { facts, plan } from "./data.js";
import { figure, part, seconds, table } from "./elements.js";

export function showBuilding() {
  const { floors, stairs, lifts } = facts.building;
  const names = plan.building?.names ?? [];
  const floorRows = floors
    .map((floor, number) => ({ ...floor, name: names[number] }))
    .sort((a, b) => b.elevation - a.elevation)
    .map((floor) => [floor.name, figure(floor.elevation, 1, "m"), figure(floor.area, 0, "m²"), figure(floor.started), seconds(floor.starters_left_time), seconds(floor.cleared_time)]);
  const stairRows = stairs.map((stair, number) => [
    names[floors.length + number], figure(stair.users), seconds(stair.first_time), seconds(stair.last_time), figure(stair.flow, 2, "/s"),
  ]);
  const liftRows = lifts.map((lift, number) => [names[floors.length + stairs.length + number], figure(lift.trips), figure(lift.carried)]);
  part("floors-card").hidden = !floors.length;
  part("ways-card").hidden = !floors.length;
  part("floors").append(table(["Floor", "Elevation", "Area", "Started", "They left", "Cleared"], floorRows));
  part("stairs").append(stairs.length ? table(["Stair", "People", "First", "Last", "Flow"], stairRows) : "There are no stairs.");
  if (lifts.length) part("lifts").append(table(["Lift", "Trips", "Carried"], liftRows));
}
