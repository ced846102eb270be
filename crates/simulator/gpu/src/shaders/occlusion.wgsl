// No force passes through a wall. The faces that may hide something from a person are their occluders.

// Four occluders, one in each lane. A lane of zeros hides nothing.
struct Occluders {
    // x and y of the start, the end and the direction.
    start: mat2x4f,
    end: mat2x4f,
    direction: mat2x4f,
}

// As many people as a word has bits.
const BATCH = 32u;

// Most people have no more than four occluders, and those stay in registers. Any others are searched for again.
var<private> first_occluders: Occluders;
var<private> other_occluders: Search;

fn reach() -> f32 {
    return max(world.people_cutoff, world.wall_cutoff);
}

fn is_occluder(face: Face) -> bool {
    return face.can_occlude && height_above(face, ORIGIN) > 0.0 && distance_to(face, ORIGIN) < reach();
}

fn pushed(lanes: mat2x4f, value: vec2f) -> mat2x4f {
    return mat2x4f(vec4f(value.x, lanes[0].xyz), vec4f(value.y, lanes[1].xyz));
}

fn with_occluder(occluders: Occluders, face: Face) -> Occluders {
    let direction = pushed(occluders.direction, face.direction);
    return Occluders(pushed(occluders.start, face.start), pushed(occluders.end, face.end), direction);
}

fn hide(occluders: Occluders, point: vec2f) -> bool {
    let heights = occluders.direction[0] * (point.y - occluders.start[1])
        - occluders.direction[1] * (point.x - occluders.start[0]);
    let past_start = occluders.start[0] * point.y - occluders.start[1] * point.x;
    let before_end = point.x * occluders.end[1] - point.y * occluders.end[0];
    return any((heights < vec4f(-HIDDEN_DEPTH)) & (min(past_start, before_end) >= vec4f(0.0)));
}

// Finds the occluders. Returns a distance within which there is no wall.
fn scan_walls() -> f32 {
    var clearance = reach();
    var count = 0u;
    var search = search_walls(me.place, vec2f(-reach()), vec2f(reach()));
    for (var row = next_hit(&search); row != NONE; row = next_hit(&search)) {
        let face = face_at(row, me.place);
        clearance = min(clearance, distance_to(face, ORIGIN));
        if is_occluder(face) {
            count++;
            if count <= 4u {
                first_occluders = with_occluder(first_occluders, face);
                other_occluders = search;
            }
            other_occluders.end = search.node;
        }
    }
    return clearance;
}

fn next_occluders(search: ptr<function, Search>) -> Occluders {
    var occluders = Occluders();
    var count = 0u;
    while count < 4u && (*search).node < (*search).end {
        let row = next_hit(search);
        if row != NONE {
            let face = face_at(row, me.place);
            if is_occluder(face) {
                occluders = with_occluder(occluders, face);
                count++;
            }
        }
    }
    return occluders;
}

// One bit for each of `count` people from the slot `first` on, set if any but the first occluders hide them.
fn hidden_by_the_rest(eye: FixedPoint, first: u32, count: u32, people: u32) -> u32 {
    var hidden = 0u;
    var search = other_occluders;
    while search.node < search.end {
        let occluders = next_occluders(&search);
        for (var k = 0u; k < count; k++) {
            hidden |= u32(hide(occluders, between(eye, places[unwound(first + k, people)]))) << k;
        }
    }
    return hidden;
}

fn is_hidden(point: vec2f) -> bool {
    var hidden = hide(first_occluders, point);
    var search = other_occluders;
    search.low = roughly(me.place) + min(point, ORIGIN);
    search.high = roughly(me.place) + max(point, ORIGIN);
    while !hidden && search.node < search.end {
        hidden = hide(next_occluders(&search), point);
    }
    return hidden;
}
