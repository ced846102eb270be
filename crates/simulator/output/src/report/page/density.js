// The density map.

import { facts, plan } from "./data.js";
import { brief, control, figure, part, rampLegend, roundUp, shade } from "./elements.js";
import { floorNames, levels, offerFloors } from "./levels.js";
import { PlanView } from "./plan.js";
/** @import { Colour } from "./data.js" */

/** @type {Colour[]} */
const DENSITY_RAMP = [[255, 255, 255], [254, 227, 145], [250, 160, 70], [214, 60, 45], [105, 8, 50]];

/** In people for each m². */
const JAM = 4;

/** @param {number[]} cells */
const highest = (cells) => cells.reduce((a, b) => Math.max(a, b), 0) / 100;

/** The highest density on any floor, in people for each m². @param {"peak" | "mean"} kind */
export const densest = (kind) => highest(facts.density[kind]);

/** The map of one floor, with the stairs that lead up from it. @param {"peak" | "mean"} kind @param {number} floor */
function layerOf(kind, floor) {
  const size = facts.density[kind].length / Math.max(floorNames.length, 1);
  return facts.density[kind].slice(floor * size, (floor + 1) * size);
}

/** One pixel for each cell. @param {number[]} cells @param {number} top */
function densityImage(cells, top) {
  const { columns } = facts.density;
  const image = Object.assign(document.createElement("canvas"), { width: columns, height: cells.length / columns });
  const pixels = new ImageData(image.width, image.height);
  cells.forEach((value, at) => {
    const row = image.height - 1 - Math.floor(at / columns);
    pixels.data.set([...shade(DENSITY_RAMP, value / 100 / top), 255], 4 * (row * columns + (at % columns)));
  });
  image.getContext("2d")?.putImageData(pixels, 0, 0);
  return image;
}

export function showDensity() {
  const { corner, cell, columns, window } = facts.density;
  const [view, choice] = [new PlanView(control("density", HTMLCanvasElement), plan.bounds), control("density-kind", HTMLSelectElement)];
  // The colours of the map are multiplied with these.
  view.surfaces = { ...view.surfaces, landing: "#fff", stair: "#fff", ramp: "#fff", escalator: "#fff" };
  const chosen = () => (choice.value === "mean" ? "mean" : "peak");
  const floorChoice = control("density-floor", HTMLSelectElement);
  offerFloors(floorChoice);
  const peaks = floorNames.map((_, floor) => highest(layerOf("peak", floor)));
  floorChoice.value = String(peaks.indexOf(Math.max(...peaks)));
  /** @type {number[]} */
  let cells = [];
  const [width, height] = [0, 1].map((axis) => plan.bounds.max[axis] - plan.bounds.min[axis]);
  view.canvas.style.height = `${Math.min(Math.max((view.canvas.clientWidth * height) / width + 60, 180), 520)}px`;

  const draw = () => {
    const [most, floor] = [densest(chosen()), Number(floorChoice.value)];
    cells = layerOf(chosen(), floor);
    // A calm run must not look alarming, so the darkest colour of a peak is never less than a jam.
    const top = chosen() === "peak" ? Math.max(Math.ceil(most), JAM) : roundUp(Math.max(most, 0.1));
    const image = densityImage(cells, top);
    view.levels = levels.filter(({ kind, storey }) => storey === floor && kind !== "lift").reverse();
    view.fit();
    view.drawFloor();
    view.pen.save();
    if (levels[0].plan.floor.length) {
      view.pen.beginPath();
      for (const level of view.levels) view.trace(level, level.plan.floor);
      view.pen.clip();
    }
    view.pen.globalCompositeOperation = "multiply";
    const side = cell * view.scale;
    view.pen.drawImage(image, view.left(corner[0]), view.top(corner[1]) - image.height * side, columns * side, image.height * side);
    view.pen.restore();
    view.drawWalls();
    const over = chosen() === "peak" ? `during its busiest ${window} seconds` : "as a mean over the whole run";
    part("density-about").textContent = `People per square metre in each square of ${cell} m, ${over}. The highest is ${brief(highest(cells))}${floorNames.length ? ` on this floor and the stairs up from it, and ${brief(most)} in the building` : ""}.`;
    part("density-legend").replaceChildren(...rampLegend(DENSITY_RAMP, "0", `${top} per m²`));
  };
  view.canvas.onpointermove = (event) => {
    const [column, row] = view.pointAt(event.offsetX, event.offsetY).map((value, axis) => Math.floor((value - corner[axis]) / cell));
    const value = column >= 0 && column < columns ? cells[row * columns + column] : undefined;
    part("density-reading").textContent = value === undefined ? "" : `Here: ${figure(value / 100, 2)} per m²`;
  };
  choice.onchange = floorChoice.onchange = draw;
  draw();
  new ResizeObserver(draw).observe(view.canvas);
}
