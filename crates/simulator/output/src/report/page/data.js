// What the run put in the page.

/**
 * @typedef {[number, number]} Point
 * @typedef {[number, number, number]} Colour
 * @typedef {{min: Point, max: Point}} Bounds
 *
 * @typedef {object} Drawing
 * @property {Point[][]} floor Empty on an open plane.
 * @property {Point[][]} obstacles
 * @property {Point[][]} walls
 * @property {Point[][]} measuring_lines
 * @property {Point[][][]} hazards
 * @property {Point[][]} [sealed] Rooms with no way out.
 * @property {Point[][]} arrows Their lines show the way through one-way doors.
 * @property {{line: Point[], starts_closed: boolean, changes: number[]}[]} doors
 * @property {{name: string, rings: Point[][]}[]} targets
 *
 * @typedef {object} Level A floor, a flight, a landing or a lift's shaft.
 * @property {number} name Its place among the building's names.
 * @property {"floor" | "landing" | "stair" | "ramp" | "escalator" | "lift"} kind
 * @property {number} storey The floor itself, or the one at its foot.
 * @property {Point} elevations The lowest and the highest.
 * @property {Point[][]} ends The bottom and the top of a flight.
 * @property {Point[][]} lift_doors
 * @property {Drawing} plan Its walls include those of its outline, which is open at its joints.
 *
 * @typedef {object} Building
 * @property {string[]} names Of the floors, the stairs and the lifts.
 * @property {Level[]} levels The floors come first.
 * @property {number[][]} shown For each floor, the levels that are shown with it.
 * @property {number} stretch The factor on heights in the stack.
 * @property {number} tilt The sine of the angle at which the stack is looked down on.
 * @property {number} turn In degrees.
 *
 * @typedef {Drawing & {bounds: Bounds, period: number | null, building: Building | null, simplified: boolean}} Plan
 *
 * @typedef {object} BuildingTables In the order of the building's names.
 * @property {{elevation: number, area: number, started: number, cleared_time: number | null, starters_left_time: number | null}[]} floors
 * @property {{users: number, first_time: number | null, last_time: number | null, flow: number | null}[]} stairs
 * @property {{trips: number, carried: number}[]} lifts
 *
 * @typedef {object} Summary
 * @property {string} status
 * @property {string} scenario
 * @property {string} model
 * @property {number} seed
 * @property {string} backend
 * @property {string} precision
 * @property {number} threads
 * @property {number} dt
 * @property {number} frame_rate
 * @property {number} steps
 * @property {number} simulated_seconds
 * @property {number | null} evacuation_time
 * @property {{total: number, arrived: number, inside: number, waiting: number, incapacitated?: number}} people
 * @property {{name: string, people: number, arrived: number, incapacitated: number, mean_time: number | null, last_time: number | null, mean_walk: number | null}[]} [profiles]
 * @property {{peak: number, from_0_1: number, from_0_3: number, first_incapacitation_time: number | null}} [dose]
 * @property {{name: string, forward: number, backward: number, flow: number | null}[]} measuring_lines
 * @property {{name: string, mean_density: number, peak_density: number, mean_speed: number | null}[]} measuring_areas
 * @property {{peak: number, injury_threshold: number, above_threshold: number} | null} pressure
 * @property {{id: number, x: number, y: number, floor?: string}[]} stalled
 * @property {string[]} warnings
 * @property {{step_seconds: number}} timing
 *
 * @typedef {object} Departures
 * @property {{name: string, colour: Colour, total: number, arrived: number, last: number, walk: number | null}[]} groups
 * @property {number} group_count
 * @property {{name: string, arrived: number, first: number, last: number, series: number}[]} exits
 * @property {number} exit_count
 * @property {{percent: number, time: number | null}[]} milestones
 * @property {number} bin_seconds
 * @property {number[][]} bins Arrivals in each stretch of time, for each series of exits.
 *
 * @typedef {"walkway" | "stair" | "queue"} Scale
 *
 * @typedef {object} Cells Those of one level in which somebody was counted, as columns.
 * @property {Scale} scale That of `service`.
 * @property {number[]} x In squares, as is `y`.
 * @property {number[]} y
 * @property {number[]} shape
 * @property {number[]} peak In hundredths of a person for each m², rounded up, as is the mean.
 * @property {number[]} mean
 * @property {number[]} above For how many counts it was jammed.
 * @property {number[]} last The last count that found anyone.
 * @property {string} service A letter for each cell.
 * @property {string} queue_service
 *
 * @typedef {object} Maps
 * @property {number} side Of a square, in m.
 * @property {number} block Above 1, cells are joined in blocks of this many squares a side.
 * @property {Point[][][]} shapes Convex polygons, in mm from the corner of a cell's square.
 * @property {Cells[]} levels
 *
 * @typedef {object} Queue Its times are numbers of counts.
 * @property {number} rank
 * @property {number} level
 * @property {Point} point
 * @property {{kind: string, name: string} | null} near
 * @property {number} largest
 * @property {number} from
 * @property {number} until
 * @property {boolean} merged Whether it ended by running into a worse one.
 * @property {number} waiting Its people, summed over the counts.
 *
 * @typedef {object} Place A floor or a stair, with the worst of its cells.
 * @property {number} peak
 * @property {string} service
 * @property {string} queue_service
 * @property {number} above
 * @property {number} last
 * @property {number} jammed_area
 * @property {number} congested_area
 *
 * @typedef {object} Density
 * @property {number | null} start The time of the first count.
 * @property {number} interval The seconds between counts.
 * @property {number} counts
 * @property {number} window The counts in the moving mean.
 * @property {number} missed How often someone was in no cell.
 * @property {number} placed
 * @property {number | null} earlier_peak
 * @property {number} jam In people for each m².
 * @property {number} congested_share
 * @property {Record<Scale, number[]>} scales The boundaries, in m² a person.
 * @property {(Place | null)[]} places In the order of the building's names.
 * @property {{slow: number, people: number, seconds: number}} queue_rule
 * @property {Queue[]} queues
 * @property {number} queue_count
 *
 * @typedef {object} Inputs
 * @property {{title: string, headings: string[], rows: string[][], count: number}[]} tables
 * @property {string[]} constants
 * @property {string[]} assumptions
 * @property {string} text The scenario's.
 * @property {boolean} is_text_cut
 * @property {string[]} settings
 *
 * @typedef {object} Facts
 * @property {string} version
 * @property {string} seed As text, since a number here has only 53 bits.
 * @property {Summary} summary
 * @property {Inputs} inputs
 * @property {{id: number, time: number, x: number, y: number, floor: string | null}[]} incapacitated
 * @property {BuildingTables} building
 * @property {number | null} walkable_area
 * @property {{frame_stride: number, people_stride: number, speed_steps: number, force_steps: number, heights: Point | null}} replay
 * @property {Point} origin What is added to a point to get the user's coordinates.
 * @property {Density} density
 * @property {{time: number[]} & Record<"speed" | "force" | "step_seconds", (number | null)[]>} course
 * @property {Departures} departures
 * @property {{speed: Colour[], force: Colour[]}} colours
 *
 * @typedef {object} Frame
 * @property {number} time
 * @property {Uint32Array} people Rising numbers in the list of people.
 * @property {Float32Array} x
 * @property {Float32Array} y
 * @property {Uint8Array} speed In steps of its square root, as is the force.
 * @property {Uint8Array} force
 * @property {Uint16Array} floor The place among the building's names. Empty without one, as is the height.
 * @property {Float32Array} z
 */

/** @param {string} id */
function embedded(id) {
  return document.getElementById(id)?.textContent ?? "";
}

/** @type {Facts} */
export const facts = JSON.parse(embedded("facts-data"));
/** @type {Plan} */
export const plan = JSON.parse(embedded("plan-data"));
/** @type {Maps} */
export const maps = JSON.parse(embedded("maps-data"));

/** Reads the bytes that `replay.rs` writes. */
export function readReplay() {
  const text = atob(embedded("replay-data"));
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const view = new DataView(bytes.buffer);
  const [peopleCount, frameCount] = [view.getUint32(0, true), view.getUint32(4, true)];
  let at = 8;
  const { heights } = facts.replay;

  const people = Array.from({ length: peopleCount }, () => {
    at += 5;
    return { colour: `rgb(${bytes.subarray(at - 5, at - 2).join()})`, radius: view.getUint16(at - 2, true) / 1000 };
  });
  /** @type {Frame[]} */
  const frames = Array.from({ length: frameCount }, () => {
    const [left, bottom, width, height] = [8, 12, 16, 20].map((offset) => view.getFloat32(at + offset, true));
    const count = view.getUint32(at + 24, true);
    const frame = {
      time: view.getFloat64(at, true),
      people: new Uint32Array(count),
      x: new Float32Array(count),
      y: new Float32Array(count),
      speed: new Uint8Array(count),
      force: new Uint8Array(count),
      floor: new Uint16Array(heights ? count : 0),
      z: new Float32Array(heights ? count : 0),
    };
    at += 28;
    for (let row = 0, next = 0; row < count; row++, at += heights ? 10 : 6) {
      for (let shift = 0, more = true; more; shift += 7) {
        next += (bytes[at] & 127) << shift;
        more = bytes[at++] >= 128;
      }
      frame.people[row] = next++;
      frame.x[row] = left + (width * view.getUint16(at, true)) / 65535;
      frame.y[row] = bottom + (height * view.getUint16(at + 2, true)) / 65535;
      frame.speed[row] = bytes[at + 4];
      frame.force[row] = bytes[at + 5];
      if (!heights) continue;
      frame.floor[row] = view.getUint16(at + 6, true);
      frame.z[row] = heights[0] + ((heights[1] - heights[0]) * view.getUint16(at + 8, true)) / 65535;
    }
    return frame;
  });
  return { people, frames };
}
