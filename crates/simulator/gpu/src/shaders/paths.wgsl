// Aims along the shortest way, from the same triangles and windows as on the CPU.

struct Map {
    triangles: u32,
    triangle_count: u32,
    tree: vec2u,
    // For each triangle, a row with the range of its windows.
    window_ranges: u32,
    clearance: f32,
}

// A point of the mesh and its triangle, which is NONE if there is no such point.
struct MeshPoint {
    cell: u32,
    point: vec2f,
}

// The first straight piece of a shortest way. `remaining` is FAR if there is none.
struct PathStart {
    direction: vec2f,
    length: f32,
    converges: bool,
    corner_clearance: vec2f,
    remaining: f32,
}

// What rounding may do to a distance, as a share of it and of a metre.
const ROUNDING = 1e-6;

const TRIANGLE_ROWS = 7u;

fn map_at(row: u32) -> Map {
    let mesh = tables[row];
    return Map(mesh.x, mesh.y, mesh.zw, tables[row + 1u].x, reals_at(row + 1u).y);
}

fn corners_at(row: u32, eye: FixedPoint) -> mat3x2f {
    return mat3x2f(between(eye, place_at(row)), between(eye, place_at(row + 1u)), between(eye, place_at(row + 2u)));
}

// Whether the origin lies beyond each side.
fn beyond(c: mat3x2f) -> vec3<bool> {
    return vec3f(perp_dot(c[0], c[1] - c[0]), perp_dot(c[1], c[2] - c[1]), perp_dot(c[2], c[0] - c[2])) < vec3f(0.0);
}

// Rounded corners are made of chords, which lose a little of the clearance.
fn is_surely_in_sight(map: Map, point: vec2f) -> bool {
    return length(point) <= 0.9 * map.clearance;
}

// Walks from the person's last triangle to where they are or, if they are pressed towards a wall, beside them.
// A walk that ends beside a `corner` finds nothing, since the person may be in a triangle further round.
fn follow(map: Map, eye: FixedPoint, last_cell: u32, corner: ptr<function, MeshPoint>) -> MeshPoint {
    var cell = last_cell;
    for (var walked = 0u; walked < LONGEST_WALK && cell < map.triangle_count; walked++) {
        let row = map.triangles + TRIANGLE_ROWS * cell;
        let c = corners_at(row, eye);
        let past = beyond(c);
        if !any(past) {
            return MeshPoint(cell, ORIGIN);
        }
        let exits = select(vec3u(NONE), tables[row + 3u].xyz, past);
        let next = select(select(exits.z, exits.y, exits.y != NONE), exits.x, exits.x != NONE);
        if next == NONE {
            let start = select(select(c[2], c[1], past.y), c[0], past.x);
            let end = select(select(c[0], c[2], past.y), c[1], past.x);
            let foot = nearest_on(start, end);
            if is_surely_in_sight(map, foot) {
                if any(foot != start) && any(foot != end) {
                    return MeshPoint(cell, foot);
                }
                *corner = MeshPoint(cell, foot);
            }
        }
        cell = next;
    }
    return MeshPoint(NONE, ORIGIN);
}

fn nearer(a: vec2f, b: vec2f) -> vec2f {
    return select(b, a, dot(a, a) <= dot(b, b));
}

// The nearest spot with a way that the person could walk straight to. The search widens until it finds one.
fn nearest_in_sight(map: Map, eye: FixedPoint) -> MeshPoint {
    var best = MeshPoint(NONE, ORIGIN);
    for (var radius = map.clearance + 0.05; best.cell == NONE && radius < 30.0; radius *= 4.0) {
        var least = radius;
        var search = Search(map.tree.x, map.tree.y, roughly(eye) - radius, roughly(eye) + radius);
        for (var row = next_hit(&search); row != NONE; row = next_hit(&search)) {
            let c = corners_at(row, eye);
            let on_outline = nearer(nearer(nearest_on(c[0], c[1]), nearest_on(c[1], c[2])), nearest_on(c[2], c[0]));
            let spot = MeshPoint((row - map.triangles) / TRIANGLE_ROWS, select(ORIGIN, on_outline, any(beyond(c))));
            let windows = tables[map.window_ranges + spot.cell].xy;
            if length(spot.point) < least && windows.x < windows.y
                && (is_surely_in_sight(map, spot.point) || is_clear(eye, spot.point)) {
                best = spot;
                least = length(spot.point);
                search.low = roughly(eye) - least;
                search.high = roughly(eye) + least;
            }
        }
    }
    return best;
}

fn way_from(map: Map, eye: FixedPoint, spot: MeshPoint) -> PathStart {
    var way = PathStart(ORIGIN, 0.0, false, ORIGIN, FAR);
    let windows = tables[map.window_ranges + spot.cell].xy;
    for (var window = windows.x; window < windows.y; window += 5u) {
        // The distance that is left at the source, whether the rays converge there, and the way onward.
        let source = reals_at(window + 3u);
        if source.x >= way.remaining {
            break;
        }
        let start = between(eye, place_at(window)) - spot.point;
        let end = between(eye, place_at(window + 1u)) - spot.point;
        let rays = reals_at(window + 2u);
        let overlap = ROUNDING * (1.0 + max(length(start), length(end)));
        let ahead = nearest_on(start, end);
        let remaining = source.x + length(ahead);
        // Of two ways that are as short, the earlier has the longer first piece.
        if perp_dot(start, rays.xy) >= -overlap && perp_dot(rays.zw, end) >= -overlap
            && remaining < way.remaining * (1.0 - ROUNDING / 4.0) {
            let is_passed = length(ahead) < PASSED && any(source.zw != vec2f(0.0));
            let direction = select(unit_or_zero(ahead), source.zw, is_passed);
            way = PathStart(direction, length(ahead), source.y != 0.0, reals_at(window + 4u).xy, remaining);
        }
    }
    return way;
}

fn along(way: PathStart) -> Guide {
    let replan_distance = select(MAX_REPLAN_DISTANCE, clamp(way.length / 2.0, MIN_REPLAN_DISTANCE, MAX_REPLAN_DISTANCE), way.converges);
    let reach = select(HORIZON, way.length, way.converges && way.length > NEAR_CORNER);
    return Guide(way.direction * reach, replan_distance, way.remaining);
}

// For someone who stands nearer to a wall than the way does. Out of a gap, they must go straight.
fn back_to(way: PathStart, offset: vec2f, clearance: f32) -> Guide {
    let depth = length(offset);
    let ahead = max(REJOIN - 2.0 * max(depth - clearance, 0.0), 0.0);
    return Guide(unit_or_zero(offset + way.direction * ahead) * HORIZON, MIN_REPLAN_DISTANCE, way.remaining + depth);
}

// Tries the body's own map, and then the one for squeezing out of a gap. `remaining` is FAR if both fail.
fn routed(maps: vec2u, eye: FixedPoint, berth: Berth, cell: ptr<function, u32>) -> Guide {
    for (var resort = 0u; resort < 2u && maps.x != NONE; resort++) {
        let map = map_at(maps[resort]);
        var corner = MeshPoint(NONE, ORIGIN);
        var spot = follow(map, eye, *cell, &corner);
        if spot.cell == NONE {
            spot = nearest_in_sight(map, eye);
            if corner.cell != NONE && any(spot.point != ORIGIN) {
                spot = corner;
            }
        }
        if spot.cell == NONE {
            continue;
        }
        let way = way_from(map, eye, spot);
        if way.remaining < FAR {
            *cell = spot.cell;
            if length(spot.point) <= ROUNDING {
                var guide = along(way);
                guide.offset = with_berth(guide.offset, berth, way, map.triangles + TRIANGLE_ROWS * spot.cell, eye);
                return guide;
            }
            return back_to(way, spot.point, map.clearance);
        }
    }
    return Guide(ORIGIN, 0.0, FAR);
}
