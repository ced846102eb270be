// No force passes through a wall. The faces that may hide something from a person are their screens.

// Four screens, one in each lane. A lane of zeros hides nothing.
struct Screens {
    // x and y of the start, the end and the direction.
    start: mat2x4f,
    end: mat2x4f,
    direction: mat2x4f,
}

// As many people as a word has bits.
const BATCH = 32u;

// Most people have no more than four screens, and those stay in registers. Any others are searched for again.
var<private> first_screens: Screens;
var<private> other_screens: Search;

fn reach() -> f32 {
    return max(world.people_cutoff, world.wall_cutoff);
}

fn is_screen(face: Face) -> bool {
    return face.can_hide && height_above(face, ORIGIN) > 0.0 && distance_to(face, ORIGIN) < reach();
}

fn pushed(lanes: mat2x4f, value: vec2f) -> mat2x4f {
    return mat2x4f(vec4f(value.x, lanes[0].xyz), vec4f(value.y, lanes[1].xyz));
}

fn with_screen(screens: Screens, face: Face) -> Screens {
    let direction = pushed(screens.direction, face.direction);
    return Screens(pushed(screens.start, face.start), pushed(screens.end, face.end), direction);
}

fn hide(screens: Screens, point: vec2f) -> bool {
    let heights = screens.direction[0] * (point.y - screens.start[1])
        - screens.direction[1] * (point.x - screens.start[0]);
    let past_start = screens.start[0] * point.y - screens.start[1] * point.x;
    let before_end = point.x * screens.end[1] - point.y * screens.end[0];
    return any((heights < vec4f(-HIDDEN_DEPTH)) & (min(past_start, before_end) >= vec4f(0.0)));
}

// Finds the screens. Returns a distance within which there is no wall.
fn survey_walls() -> f32 {
    var clearance = reach();
    var count = 0u;
    var search = search_walls(me.place, vec2f(-reach()), vec2f(reach()));
    for (var row = next_hit(&search); row != NONE; row = next_hit(&search)) {
        let face = face_at(row, me.place);
        clearance = min(clearance, distance_to(face, ORIGIN));
        if is_screen(face) {
            count++;
            if count <= 4u {
                first_screens = with_screen(first_screens, face);
                other_screens = search;
            }
            other_screens.end = search.node;
        }
    }
    return clearance;
}

fn next_screens(search: ptr<function, Search>) -> Screens {
    var screens = Screens();
    var count = 0u;
    while count < 4u && (*search).node < (*search).end {
        let row = next_hit(search);
        if row != NONE {
            let face = face_at(row, me.place);
            if is_screen(face) {
                screens = with_screen(screens, face);
                count++;
            }
        }
    }
    return screens;
}

// One bit for each of `count` people from the slot `first` on, set if any but the first screens hide them.
fn hidden_by_the_rest(eye: Place, first: u32, count: u32, people: u32) -> u32 {
    var hidden = 0u;
    var search = other_screens;
    while search.node < search.end {
        let screens = next_screens(&search);
        for (var k = 0u; k < count; k++) {
            hidden |= u32(hide(screens, between(eye, places[unwound(first + k, people)]))) << k;
        }
    }
    return hidden;
}

fn is_hidden(point: vec2f) -> bool {
    var hidden = hide(first_screens, point);
    var search = other_screens;
    search.low = roughly(me.place) + min(point, ORIGIN);
    search.high = roughly(me.place) + max(point, ORIGIN);
    while !hidden && search.node < search.end {
        hidden = hide(next_screens(&search), point);
    }
    return hidden;
}
