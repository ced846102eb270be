// The floor plan on a canvas, for the replay and the density map.

import { plan } from "./data.js";
import { brief, roundUp } from "./elements.js";
/** @import { Bounds, Point } from "./data.js" */

const MOST_LABELS = 24;
const OUTSIDE = "#e4e8ee";

export class PlanView {
  /** Pixels to the metre. */
  scale = 1;
  /** The point in the middle of the canvas. @type {Point} */
  centre = [0, 0];
  width = 0;
  height = 0;

  /** @param {HTMLCanvasElement} canvas @param {Bounds} bounds */
  constructor(canvas, bounds) {
    const pen = canvas.getContext("2d");
    if (!pen) throw new Error("this browser cannot draw");
    this.canvas = canvas;
    this.pen = pen;
    this.bounds = bounds;
  }

  /** Takes the canvas's size on the page, and shows everything. */
  fit() {
    const { canvas, bounds: { min, max } } = this;
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [this.width * devicePixelRatio, this.height * devicePixelRatio];
    this.centre = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2];
    this.scale = Math.max(Math.min((this.width - 60) / (max[0] - min[0]), (this.height - 60) / (max[1] - min[1])), 1e-6);
  }

  /** @param {number} x */
  left(x) {
    return this.width / 2 + (x - this.centre[0]) * this.scale;
  }

  /** @param {number} y */
  top(y) {
    return this.height / 2 - (y - this.centre[1]) * this.scale;
  }

  /** @param {number} left @param {number} top @returns {Point} */
  pointAt(left, top) {
    return [this.centre[0] + (left - this.width / 2) / this.scale, this.centre[1] - (top - this.height / 2) / this.scale];
  }

  /** @param {Point[][]} lines */
  trace(lines) {
    this.pen.beginPath();
    for (const line of lines) {
      const points = line.length > 2 ? [...line, line[0]] : line;
      points.forEach(([x, y], at) => this.pen[at ? "lineTo" : "moveTo"](this.left(x), this.top(y)));
    }
  }

  /** @param {Point[][]} rings @param {string} colour */
  fill(rings, colour) {
    this.trace(rings);
    this.pen.fillStyle = colour;
    this.pen.fill("evenodd");
  }

  /** @param {Point[][]} lines @param {string} colour @param {number} width @param {number[]} dashes */
  stroke(lines, colour, width, dashes = []) {
    this.trace(lines);
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round", lineCap: "round" });
    this.pen.setLineDash(dashes);
    this.pen.stroke();
  }

  drawFloor() {
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.pen.fillStyle = plan.floor.length ? OUTSIDE : "#fff";
    this.pen.fillRect(0, 0, this.width, this.height);
    this.fill(plan.floor, "#fff");
    for (const target of plan.targets) this.fill(target.rings, "#c7ebd4");
  }

  /** What lies over the crowd. Doors are drawn as they are at `time`, or all dashed without one. @param {number} [time] */
  drawWalls(time) {
    this.fill(plan.obstacles, OUTSIDE);
    this.stroke(plan.targets.flatMap((target) => target.rings), "#16653a88", 1);
    this.stroke(plan.measuring_lines, "#707c8c", 1, [4, 4]);
    this.stroke([...plan.floor, ...plan.obstacles, ...plan.walls], "#26303e", Math.min(Math.max(this.scale * 0.08, 1), 2));
    for (const { line, starts_closed, changes } of plan.doors) {
      const closed = time !== undefined && starts_closed === (changes.filter((at) => at <= time).length % 2 === 0);
      this.stroke([line], "#be2828", closed ? 3 : 1, closed ? [] : [2, 4]);
    }
    this.pen.font = "600 12px system-ui, sans-serif";
    if (plan.targets.length <= MOST_LABELS) this.drawNames();
    const metres = roundUp(50 / this.scale);
    this.pen.fillStyle = "#5a6778";
    this.pen.fillRect(12, this.height - 12, metres * this.scale, 3);
    this.label(`${brief(metres)} m`, 12, this.height - 18, "#5a6778");
  }

  /** Each stands above its target, unless another is there. */
  drawNames() {
    /** @type {{left: number, top: number, width: number}[]} */
    const taken = [];
    for (const { name, rings } of plan.targets) {
      const box = boundsOf(rings.flat());
      const [middle, top] = [this.left((box.min[0] + box.max[0]) / 2), this.top(box.max[1]) - 6];
      const { width } = this.pen.measureText(name);
      const left = Math.max(Math.min(middle - width / 2, this.width - width - 4), 4);
      const isClear = taken.every((other) => Math.abs(other.top - top) > 14 || other.left + other.width < left || left + width < other.left);
      if (isClear && middle > 0 && middle < this.width) {
        this.label(name, left, top, "#16653a");
        taken.push({ left, top, width });
      }
    }
  }

  /** @param {string} text @param {number} left @param {number} top @param {string} colour */
  label(text, left, top, colour) {
    Object.assign(this.pen, { fillStyle: colour, strokeStyle: "#ffffffcc", lineWidth: 3 });
    this.pen.setLineDash([]);
    this.pen.strokeText(text, left, top);
    this.pen.fillText(text, left, top);
  }
}

/** @param {Iterable<Point>} points @returns {Bounds} */
export function boundsOf(points) {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [left, bottom, right, top] = [Math.min(left, x), Math.min(bottom, y), Math.max(right, x), Math.max(top, y)];
  }
  return { min: [left, bottom], max: [right, top] };
}
