// One attempt at a sub-step: forces, noise, integration and the wall guard. A file in `laws` adds the model.

struct Walker {
    place: Place,
    velocity: vec2f,
    heading: vec2f,
    body: Body,
}

// As in the reference's `Response`.
struct Response {
    push: vec2f,
    squeeze: f32,
    stiffness: f32,
    // xx, yy and xy of a symmetric matrix.
    contact_load: vec3f,
}

var<private> me: Walker;
var<private> dt: f32;
var<private> response: Response;

// The faces that may hide someone. Those that find no room here are searched for again for each pair.
const MOST_SCREENS = 24u;
var<private> screens: array<u32, MOST_SCREENS>;
var<private> screen_count: u32;
// Nothing that is nearer than this is hidden.
var<private> open_view: f32;
var<private> unlisted_screens: Search;

fn repulsion(strength: f32, overlap: f32, range: f32) -> f32 {
    return strength * exp(clamp(overlap / range, -80.0, MAX_EXPONENT));
}

// Lists the screens. Returns a distance within which there is no wall.
fn survey_walls() -> f32 {
    let reach = max(world.people_cutoff, world.wall_cutoff);
    var clearance = reach;
    open_view = reach;
    var search = search_walls(me.place, vec2f(-reach), vec2f(reach));
    for (var row = next_hit(&search); row != NONE; row = next_hit(&search)) {
        let face = face_at(row, me.place);
        let distance = distance_to(face, ORIGIN);
        clearance = min(clearance, distance);
        if face.can_hide && distance < reach && height_above(face, ORIGIN) > 0.0 {
            open_view = min(open_view, distance);
            if screen_count < MOST_SCREENS {
                screens[screen_count] = row;
                screen_count++;
                if screen_count == MOST_SCREENS {
                    unlisted_screens = search;
                }
            }
        }
    }
    return clearance;
}

fn is_hidden(point: vec2f) -> bool {
    let eye = roughly(me.place);
    var search = Search(unlisted_screens.node, unlisted_screens.end, eye + min(point, ORIGIN), eye + max(point, ORIGIN));
    var hidden = false;
    for (var listed = 0u; !hidden; listed++) {
        var row = NONE;
        if listed < screen_count {
            row = screens[listed];
        } else {
            row = next_hit(&search);
        }
        if row == NONE {
            break;
        }
        hidden = hides(face_at(row, me.place), point);
    }
    return hidden;
}

fn acts(point: vec2f, cutoff: f32) -> bool {
    let squared = dot(point, point);
    return squared > DEGENERATE && squared < cutoff * cutoff && (squared < open_view * open_view || !is_hidden(point));
}

// Three rows of three cells, for this person and for their two images across a periodic joint.
fn meet_people(people: u32) {
    for (var span = 0u; span < world.spans; span++) {
        let image = i32(span / 3u + 1u) % 3 - 1;
        let eye = carried(me.place + image * world.period_length);
        let x = between(world.period_start, eye).x;
        if image != 0 && max(-x, x - roughly(world.period_length).x) > world.people_cutoff {
            continue;
        }
        let first_cell = (cell_of(eye) + (span % 3u - 1u) * world.row_length - 1u) & (world.cells - 1u);
        let end = cell_start(first_cell + 3u, people);
        for (var wound = cell_start(first_cell, people); wound < end; wound++) {
            let other = select(wound, wound - people, wound >= people);
            let offset = between(eye, places[other]);
            if acts(offset, world.people_cutoff) {
                meet_person(offset, other);
            }
        }
    }
}

fn meet_walls() {
    var search = search_walls(me.place, vec2f(-world.wall_cutoff), vec2f(world.wall_cutoff));
    for (var row = next_hit(&search); row != NONE; row = next_hit(&search)) {
        let face = face_at(row, me.place);
        let point = nearest_on(face.start, face.end);
        if pushes(face, row) && acts(point, world.wall_cutoff) {
            meet_wall(point);
        }
    }
}

// Takes the person's own share of the contact forces implicitly if the explicit step would be unstable.
fn damped(change: vec2f) -> vec2f {
    let load = response.contact_load / STABLE_SHARE;
    let mean = (load.x + load.y) / 2.0;
    let spread = magnitude(vec2f((load.x - load.y) / 2.0, load.z));
    let largest = mean + spread;
    if largest <= 1.0 {
        return change;
    }
    atomicStore(&clock.implicit, 1u);
    // The determinant as a product of eigenvalues, which cannot cancel. The larger one comes out as `largest`.
    let implicitness = 1.0 - 1.0 / largest;
    let matrix = (vec3f(1.0, 1.0, 0.0) + implicitness * load) / largest;
    let adjugate = vec2f(matrix.y * change.x - matrix.z * change.y, matrix.x * change.y - matrix.z * change.x);
    return adjugate / (1.0 + implicitness * max(mean - spread, 0.0));
}

fn next_velocity() -> vec2f {
    let drive = (desired_velocity() - me.velocity) / model.relaxation_time;
    let shake = model.noise * sqrt(dt) * noise_draw(me.body.stream, clock.tick);
    let velocity = me.velocity + damped((drive + response.push) * dt + shake);
    let speed = magnitude(velocity);
    return select(velocity, velocity * (max_speed() / max(speed, 1e-30)), speed > max_speed());
}

fn report_load(velocity: vec2f) {
    // Among others, a step longer than the body would skip the forces that should stop it.
    let stride = select(0.0, length(velocity) * dt / me.body.radius, response.stiffness > DEGENERATE);
    let load = max(response.stiffness * dt * dt / 2.0 / STABLE_SHARE, stride * stride);
    // Positive numbers are in the order of their bits.
    let bits = min(bitcast<u32>(abs(load)), bitcast<u32>(f32(FAR)));
    if bits > atomicLoad(&clock.load) {
        atomicMax(&clock.load, bits);
    }
}

fn wrapped(place: Place) -> Place {
    if world.spans == 3u {
        return place;
    }
    var result = place;
    while carried(result - world.period_start).x >= 0 {
        result = carried(result - world.period_length);
    }
    while carried(result - world.period_start).x < 0 {
        result = carried(result + world.period_length);
    }
    return result;
}

@compute @workgroup_size(WORKGROUP)
fn advance(thread: Thread) {
    let slot = thread_number(thread);
    let people = inside();
    if slot >= people || clock.step >= clock.last_step {
        return;
    }
    me = Walker(places[slot], motions[slot].velocity, motions[slot].heading, bodies[slot]);
    dt = clock.dt;
    let clearance = survey_walls();
    meet_people(people);
    if clearance < world.wall_cutoff {
        meet_walls();
    }

    var note = notes[slot];
    note.force = me.body.mass * magnitude(response.push);
    note.peak_pressure = max(note.peak_pressure, me.body.mass * response.squeeze / (TAU * me.body.radius));
    var velocity = me.velocity;
    var stride = ORIGIN;
    if (note.index & HELD) == 0u {
        velocity = next_velocity();
        report_load(velocity);
        let wanted = velocity * dt;
        stride = wanted;
        if length(wanted) + 2.0 * WALL_MARGIN > clearance {
            stride = confine(me.place, wanted);
            velocity = select(velocity, stride / dt, any(stride != wanted));
        }
    }

    let aim = Aim(aims[slot].offset, aims[slot].walked + stride);
    let moved = world.capacity + slot;
    places[moved] = wrapped(shifted(me.place, stride));
    motions[moved] = Motion(velocity, unit_or_zero(aim.offset - aim.walked));
    bodies[moved] = me.body;
    aims[moved] = aim;
    notes[moved] = note;
    check_loops();
}
