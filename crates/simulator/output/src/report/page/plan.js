// The floor plan on a canvas, for the replay and the maps.

import { plan } from "./data.js";
import { brief, roundUp } from "./elements.js";
import { floorNames, heightAt, levels, levelsOn, treads } from "./levels.js";
/** @import { Bounds, Level, Point } from "./data.js" */

const MOST_LABELS = 24;
/** The most room that is kept for the names beside a stack, in pixels. */
const MOST_NAME_WIDTH = 120;
const FONT = "600 12px system-ui, sans-serif";
const OUTSIDE = "#e4e8ee";
/** A floor of the stack. People are drawn over every floor, so the stair under them must show too. */
const GLASS = "#fff9";
const LIFT = "#6a5ab4";
const SURFACES = { floor: "#fff", landing: "#f3eee2", stair: "#f3eee2", ramp: "#f3eee2", escalator: "#d6e6f5", lift: "#d6e6f5" };

export class PlanView {
  /** Pixels to the metre. */
  scale = 1;
  /** The projected point in the middle of the canvas. @type {Point} */
  centre = [0, 0];
  width = 0;
  height = 0;
  /** The canvas's pixels to one of the page's, and the page's pixels that are kept free round the plan. */
  sharpness = 1;
  margin = 30;
  /** Those that are drawn. */
  levels = levelsOn(null);
  surfaces = SURFACES;
  /** What x, y and z add to the right, and upwards. */
  axes = [[1, 0, 0], [0, 1, 0]];

  /** @param {HTMLCanvasElement} canvas @param {Bounds} bounds */
  constructor(canvas, bounds) {
    const pen = canvas.getContext("2d");
    if (!pen) throw new Error("this browser cannot draw");
    this.canvas = canvas;
    this.pen = pen;
    this.bounds = bounds;
  }

  get isStack() {
    return this.axes[1][2] > 0;
  }

  /** One floor from above or, for null, all of them as a stack. @param {number | null} floor @param {number} turn In degrees. */
  show(floor, turn) {
    const [{ building }, sine, cosine] = [plan, Math.sin((turn * Math.PI) / 180), Math.cos((turn * Math.PI) / 180)];
    this.levels = levelsOn(floor);
    this.axes = building && floor === null ? [[cosine, -sine, 0], [building.tilt * sine, building.tilt * cosine, building.stretch]] : [[1, 0, 0], [0, 1, 0]];
  }

  /** A stack turns about the middle of the plan. @param {number} x @param {number} y @param {number} z @returns {Point} */
  project(x, y, z) {
    if (!this.isStack) return [x, y];
    const [{ min, max }, [right, up]] = [this.bounds, this.axes];
    const [east, north] = [x - (min[0] + max[0]) / 2, y - (min[1] + max[1]) / 2];
    return [right[0] * east + right[1] * north, up[0] * east + up[1] * north + up[2] * z];
  }

  /** @param {Level} level @param {Point} point @returns {Point} */
  pixel(level, point, z = heightAt(level, point)) {
    const [x, y] = this.project(...point, z);
    return [this.left(x), this.top(y)];
  }

  /** Shows everything. @param {number[]} size That of the canvas on the page. */
  fit(size = [this.canvas.clientWidth, this.canvas.clientHeight], sharpness = devicePixelRatio) {
    const corners = () => this.levels.flatMap((level) => level.plan.floor.flat().map((corner) => this.project(...corner, heightAt(level, corner))));
    const [{ canvas }, { min, max }] = [this, this.isStack ? boundsOf(corners()) : this.bounds];
    [this.width, this.height, this.sharpness] = [...size, sharpness];
    [canvas.width, canvas.height] = [this.width * sharpness, this.height * sharpness];
    this.pen.font = FONT;
    const names = this.isStack ? Math.min(Math.max(...floorNames.map((name) => this.pen.measureText(name).width)), MOST_NAME_WIDTH) : 0;
    this.scale = Math.max(Math.min((this.width - 2 * this.margin - names) / (max[0] - min[0]), (this.height - 2 * this.margin) / (max[1] - min[1])), 1e-6);
    this.centre = [(min[0] + max[0] - names / this.scale) / 2, (min[1] + max[1]) / 2];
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

  /** Adds to the path. @param {Level} level @param {Point[][]} lines */
  trace(level, lines) {
    for (const line of lines) {
      const points = line.length > 2 ? [...line, line[0]] : line;
      points.forEach((point, at) => this.pen[at ? "lineTo" : "moveTo"](...this.pixel(level, point)));
    }
  }

  /** @param {Level} level @param {Point[][]} rings @param {string} colour */
  fill(level, rings, colour) {
    if (!rings.length) return;
    this.pen.beginPath();
    this.trace(level, rings);
    this.pen.fillStyle = colour;
    this.pen.fill("evenodd");
  }

  /** @param {Level} level @param {Point[][]} lines @param {string} colour @param {number} width @param {number[]} dashes */
  stroke(level, lines, colour, width, dashes = []) {
    if (!lines.length) return;
    this.pen.beginPath();
    this.trace(level, lines);
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round", lineCap: "round" });
    this.pen.setLineDash(dashes);
    this.pen.stroke();
  }

  /** What lies under the crowd. In a stack the walls do too, so that each floor covers those below. @param {number} [time] */
  drawFloor(time) {
    this.pen.setTransform(this.sharpness, 0, 0, this.sharpness, 0, 0);
    this.pen.fillStyle = levels[0].plan.floor.length ? OUTSIDE : "#fff";
    this.pen.fillRect(0, 0, this.width, this.height);
    for (const level of this.levels) {
      if (this.isStack && level.kind === "lift") {
        this.drawShaft(level);
        continue;
      }
      this.fill(level, level.plan.floor, this.isStack && level.kind === "floor" ? GLASS : this.surfaces[level.kind]);
      if (this.scale > 6) this.stroke(level, treads(level), "#707c8c70", 1);
      if (level.plan.sealed) this.fill(level, level.plan.sealed, "#f8c8c8");
      for (const hazard of time === undefined ? [] : level.plan.hazards) this.fill(level, hazard, "#6b615a30");
      for (const target of level.plan.targets) this.fill(level, target.rings, "#c7ebd4");
      if (this.isStack) this.drawLines(level, time);
    }
  }

  /** @param {Level} shaft */
  drawShaft(shaft) {
    this.pen.fillStyle = `${LIFT}a0`;
    for (const corner of shaft.plan.floor.flat()) {
      const [[left, low], [, high]] = shaft.elevations.map((z) => this.pixel(shaft, corner, z));
      this.pen.fillRect(left - 0.5, high, 1, low - high);
    }
  }

  /** Doors are drawn as they are at `time`, or all dashed without one. @param {Level} level @param {number} [time] */
  drawLines(level, time) {
    const { floor, obstacles, walls, targets, measuring_lines, doors } = level.plan;
    const width = Math.min(Math.max(this.scale * 0.08, 1), this.isStack ? 1.25 : 2);
    this.fill(level, obstacles, OUTSIDE);
    this.stroke(level, targets.flatMap((target) => target.rings), "#16653a88", 1);
    this.stroke(level, measuring_lines, "#707c8c", 1, [4, 4]);
    this.stroke(level, plan.building ? walls : [...floor, ...obstacles, ...walls], "#26303e", width);
    this.stroke(level, level.lift_doors, LIFT, width + 2);
    this.stroke(level, level.plan.arrows, "#be2828", 1.25);
    for (const { line, starts_closed, changes } of doors) {
      const closed = time !== undefined && starts_closed === (changes.filter((at) => at <= time).length % 2 === 0);
      this.stroke(level, [line], "#be2828", closed ? 3 : 1, closed ? [] : [2, 4]);
    }
  }

  /** What lies over the crowd. @param {number} [time] */
  drawWalls(time) {
    if (!this.isStack) for (const level of this.levels) this.drawLines(level, time);
    this.pen.font = FONT;
    this.drawNames();
    const metres = roundUp(50 / this.scale);
    this.pen.fillStyle = "#5a6778";
    this.pen.fillRect(12, this.height - 12, metres * this.scale, 3);
    this.label(`${brief(metres)} m`, 12, this.height - 18, "#5a6778");
  }

  /** A target's stands above it and a floor's to its left, unless another is there. */
  drawNames() {
    /** @type {{left: number, top: number, width: number}[]} */
    const taken = [];
    /** @param {string} name @param {Point} anchor @param {number} shareLeft @param {string} colour */
    const write = (name, [anchor, top], shareLeft, colour) => {
      const { width } = this.pen.measureText(name);
      const left = Math.max(Math.min(anchor - width * shareLeft, this.width - width - 4), 4);
      const isClear = taken.every((other) => Math.abs(other.top - top) > 14 || other.left + other.width < left || left + width < other.left);
      if (isClear && anchor > 0 && anchor < this.width) {
        this.label(name, left, top, colour);
        taken.push({ left, top, width });
      }
    };
    const targets = this.levels.flatMap((level) => level.plan.targets.map((target) => ({ level, ...target })));
    for (const { level, name, rings } of targets.length <= MOST_LABELS ? targets : []) {
      const corners = rings.flat().map((corner) => this.pixel(level, corner));
      const { min, max } = boundsOf(corners);
      // In a stack it lies aslant, and the top of its box may be far from it.
      const summit = this.isStack ? corners.find((corner) => corner[1] === min[1]) : undefined;
      write(name, [summit?.[0] ?? (min[0] + max[0]) / 2, min[1] - 6], 0.5, "#16653a");
    }
    for (const [floor, name] of this.isStack ? floorNames.entries() : []) {
      const corners = levels[floor].plan.floor.flat().map((corner) => this.pixel(levels[floor], corner));
      const [left, top] = corners.reduce((a, b) => (b[0] < a[0] ? b : a), [Infinity, 0]);
      write(name, [left - 8, top + 4], 1, "#5a6778");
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
