// Aims by the CPU's floor fields, on the same graded meshes.

struct Map {
    // Two rows each: the rows of its corners, and its neighbours.
    triangles: u32,
    triangle_count: u32,
    tree: vec2u,
    vertices: u32,
    clearance: f32,
    nodes: u32,
    // The tree of the lines that no route crosses.
    barriers: vec2u,
}

// A vertex's entry in a field. `cost` is FAR without a route.
struct Node {
    direct: vec2f,
    lane: vec2f,
    cost: f32,
    length: f32,
}

// A point of the mesh and its triangle, which is NONE if there is no such point.
struct MeshPoint {
    cell: u32,
    point: vec2f,
}

// What rounding may do to a distance, as a share of it and of a metre.
const ROUNDING = 1e-6;

const TRIANGLE_ROWS = 2u;

// A row with those of a mesh, of its nodes and of its barriers.
fn map_at(row: u32) -> Map {
    let mesh = tables[row].x;
    let header = tables[mesh];
    return Map(header.x, header.y, header.zw, tables[mesh + 1u].x, reals_at(mesh + 1u).y, tables[row].y, tables[row].zw);
}

fn corners_at(row: u32, eye: FixedPoint) -> mat3x2f {
    let at = tables[row];
    return mat3x2f(between(eye, place_at(at.x)), between(eye, place_at(at.y)), between(eye, place_at(at.z)));
}

fn node_at(map: Map, vertex_row: u32) -> Node {
    let row = map.nodes + 2u * (vertex_row - map.vertices);
    return Node(reals_at(row).xy, reals_at(row).zw, reals_at(row + 1u).x, reals_at(row + 1u).y);
}

// Where the way from a spot leads: to a `corner` of its triangle if a barrier touches that, and else along the field.
struct Onward {
    exists: bool,
    corner: u32,
}

// As `Barriers::bearing`.
fn onward(map: Map, eye: FixedPoint, spot: MeshPoint) -> Onward {
    let row = map.triangles + TRIANGLE_ROWS * spot.cell;
    let c = corners_at(row, eye) - mat3x2f(spot.point, spot.point, spot.point);
    var costs = vec3f(0.0);
    var is_touched = false;
    var search = Search(map.barriers.x, map.barriers.y, roughly(eye) + spot.point, roughly(eye) + spot.point);
    for (var item = next_hit(&search); item != NONE; item = next_hit(&search)) {
        if tables[item].x == spot.cell {
            let start = between(eye, place_at(item + 1u)) - spot.point;
            let line = Face(start, between(eye, place_at(item + 2u)) - spot.point, ORIGIN, false);
            let gaps = vec3f(gap_on_the_way(line, c[0]), gap_on_the_way(line, c[1]), gap_on_the_way(line, c[2]));
            costs = select(costs, vec3f(FAR), min(gaps, vec3f(distance_to(line, ORIGIN))) < vec3f(SNAP));
            is_touched = true;
        }
    }
    let at = tables[row];
    if !is_touched {
        return Onward(node_at(map, at.x).cost < FAR, NONE);
    }
    costs += vec3f(node_at(map, at.x).cost, node_at(map, at.y).cost, node_at(map, at.z).cost);
    costs += vec3f(length(c[0]), length(c[1]), length(c[2]));
    let least = min(min(costs.x, costs.y), costs.z);
    return Onward(least < FAR, select(select(2u, 1u, costs.y == least), 0u, costs.x == least));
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
        let exits = select(vec3u(NONE), tables[row + 1u].xyz, past);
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
            if length(spot.point) < least && onward(map, eye, spot).exists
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

// As `FloorField::at`. The guide's offset is a unit vector, or zero.
fn in_field(map: Map, eye: FixedPoint, spot: MeshPoint, corner: u32, is_alone: bool) -> Guide {
    let row = map.triangles + TRIANGLE_ROWS * spot.cell;
    var c = corners_at(row, eye) - mat3x2f(spot.point, spot.point, spot.point);
    var nodes = array(node_at(map, tables[row].x), node_at(map, tables[row].y), node_at(map, tables[row].z));
    var best = 0u;
    for (var k = 1u; k < 3u; k++) {
        if nodes[k].cost - nodes[best].cost < dot(nodes[best].direct, c[best]) - dot(nodes[k].direct, c[k]) {
            best = k;
        }
    }
    let cuts_corners = is_alone && length(velocity) >= BRISK * desired_speed;
    // The direction, the length and the weight.
    var sum = vec4f(0.0);
    for (var k = 0u; k < 3u; k++) {
        let apart = c[k] - c[best];
        if dot(nodes[k].direct - nodes[best].direct, apart) <= PARTING * length(apart) {
            let weight = max(perp_dot(c[(k + 1u) % 3u], c[(k + 2u) % 3u]), 1e-12);
            sum += weight * vec4f(select(nodes[k].lane, nodes[k].direct, cuts_corners), nodes[k].length, 1.0);
        }
    }
    if corner != NONE {
        let distance = length(c[corner]);
        let direct = select(unit_or_zero(c[corner]), nodes[corner].direct, distance < TINY_SIDE);
        sum = vec4f(direct, nodes[corner].length + distance, 1.0);
    }
    let stretch = REPLAN_SHARE * sqrt(max(perp_dot(c[1] - c[0], c[2] - c[0]), 0.0));
    let direction = unit_or_zero(sum.xy / sum.w);
    if !cuts_corners {
        let replan_distance = select(clamp(stretch, MIN_REPLAN_DISTANCE, MAX_REPLAN_DISTANCE), CORRECTION, is_alone);
        return Guide(direction, replan_distance, sum.z / sum.w);
    }
    let drift = perp_dot(direction, velocity) / max(length(velocity), 1.0);
    let excess = drift - clamp(drift, -SLIGHT_DRIFT, SLIGHT_DRIFT);
    let replan_distance = select(CORRECTION, clamp(stretch / 2.0, CORRECTION, MAX_REPLAN_DISTANCE), excess == 0.0);
    return Guide(unit_or_zero(direction - COUNTERSTEER * excess * perp(direction)), replan_distance, sum.z / sum.w);
}

// For someone who stands nearer to a wall than the way does. Out of a gap, they must go straight.
fn back_to(way: Guide, offset: vec2f, clearance: f32) -> Guide {
    let depth = length(offset);
    let ahead = max(REJOIN - 2.0 * max(depth - clearance, 0.0), 0.0);
    return Guide(unit_or_zero(offset + way.offset * ahead), MIN_REPLAN_DISTANCE, way.remaining + depth);
}

// Tries the patch that the person is in, and then the maps of the whole plan in turn. `remaining` is FAR if none
// leads on.
fn routed(maps: vec2u, eye: FixedPoint, is_alone: bool, cell: ptr<function, u32>) -> Guide {
    for (var resort = maps.x; resort < maps.y; resort++) {
        let is_patch = resort == maps.x;
        var row = resort;
        if is_patch {
            var patches = Search(tables[resort].x, tables[resort].y, roughly(eye), roughly(eye));
            row = next_hit(&patches);
        }
        if row == NONE {
            continue;
        }
        let map = map_at(row);
        var corner = MeshPoint(NONE, ORIGIN);
        // Their own cell stays one of the whole plan.
        var spot = follow(map, eye, select(*cell, NONE, is_patch), &corner);
        if spot.cell == NONE {
            spot = nearest_in_sight(map, eye);
            if corner.cell != NONE && any(spot.point != ORIGIN) {
                spot = corner;
            }
        }
        if spot.cell == NONE {
            continue;
        }
        let next = onward(map, eye, spot);
        if next.exists {
            *cell = select(spot.cell, *cell, is_patch);
            var way = in_field(map, eye, spot, next.corner, is_alone);
            if length(spot.point) > ROUNDING {
                way = back_to(way, spot.point, map.clearance);
            }
            return Guide(way.offset * HORIZON, way.replan_distance, select(way.remaining, FAR, all(way.offset == ORIGIN)));
        }
    }
    return Guide(ORIGIN, 0.0, FAR);
}
