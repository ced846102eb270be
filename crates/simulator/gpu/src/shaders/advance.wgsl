// One attempt at a sub-step: forces, noise, integration and the wall guard.
// A file in `models` adds `meet_person`, `meet_wall` and `next_velocity`.

struct Walker {
    place: FixedPoint,
    velocity: vec2f,
    heading: vec2f,
    body: Body,
}

// As in the reference's `Response`.
struct Response {
    push: vec2f,
    compression: f32,
    stiffness: f32,
    // xx, yy and xy of a symmetric matrix.
    contact_load: vec3f,
}

var<private> me: Walker;
var<private> dt: f32;
var<private> response: Response;

fn repulsion(strength: f32, overlap: f32, range: f32) -> f32 {
    return strength * exp(clamp(overlap / range, -80.0, MAX_EXPONENT));
}

fn is_in_range(point: vec2f, cutoff: f32) -> bool {
    return dot(point, point) > DEGENERATE && dot(point, point) < cutoff * cutoff;
}

// Three rows of three cells, for this person and for their two images across a periodic joint.
fn meet_people(people: u32) {
    let cutoff = world.people_cutoff;
    for (var span = 0u; span < world.spans; span++) {
        let image = i32(span / 3u + 1u) % 3 - 1;
        let eye = carried(me.place + image * world.period_length);
        let x = between(world.period_start, eye).x;
        if image != 0 && max(-x, x - roughly(world.period_length).x) > cutoff {
            continue;
        }
        let first_cell = (cell_of(eye) + (span % 3u - 1u) * world.row_length - 1u) & (world.cells - 1u);
        let end = cell_start(first_cell + 3u, people);
        for (var first = cell_start(first_cell, people); first < end; first += BATCH) {
            let count = min(end - first, BATCH);
            let hidden = hidden_by_the_rest(eye, first, count, people);
            for (var k = 0u; k < count; k++) {
                let other = unwound(first + k, people);
                let offset = between(eye, places[other]);
                if is_in_range(offset, cutoff) && (hidden & (1u << k)) == 0u && !hide(first_occluders, offset) {
                    meet_person(offset, other);
                }
            }
        }
    }
}

fn meet_walls() {
    var search = search_walls(me.place, vec2f(-world.wall_cutoff), vec2f(world.wall_cutoff));
    for (var row = next_hit(&search); row != NONE; row = next_hit(&search)) {
        let face = face_at(row, me.place);
        let point = nearest_on(face.start, face.end);
        if pushes(face, row) && is_in_range(point, world.wall_cutoff) && !is_hidden(point) {
            meet_wall(point);
        }
    }
}

fn report_load(velocity: vec2f) {
    // Among others, a step longer than the body would skip the forces that should stop it.
    let stride = select(0.0, length(velocity) * dt / me.body.radius, response.stiffness > DEGENERATE);
    let load = max(response.stiffness * dt * dt / 2.0 / STABLE_SHARE, stride * stride);
    // Positive numbers are in the order of their bits.
    let bits = bitcast<u32>(abs(min(load, FAR)));
    if bits > atomicLoad(&clock.load) {
        atomicMax(&clock.load, bits);
    }
}

fn wrapped(place: FixedPoint) -> FixedPoint {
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
    let slot = slot_in_slice(thread);
    let people = inside();
    if slot >= people || !may_attempt() {
        return;
    }
    me = Walker(places[slot], motions[slot].velocity, motions[slot].heading, bodies[slot]);
    dt = clock.dt;
    let clearance = scan_walls();
    meet_people(people);
    if clearance < world.wall_cutoff {
        meet_walls();
    }

    var status = statuses[slot];
    status.force = me.body.mass * magnitude(response.push);
    status.peak_pressure = max(status.peak_pressure, me.body.mass * response.compression / (TAU * me.body.radius));
    var velocity = me.velocity;
    var stride = ORIGIN;
    if (status.index & HELD) == 0u {
        velocity = next_velocity();
        report_load(velocity);
    }
    if any(velocity != ORIGIN) {
        let wanted = velocity * dt;
        stride = wanted;
        if length(wanted) + 2.0 * WALL_MARGIN > clearance {
            stride = confine(me.place, wanted);
            velocity = select(velocity, stride / dt, any(stride != wanted));
        }
    }

    let aim = Aim(aims[slot].offset, aims[slot].displacement + stride);
    let moved = world.capacity + slot;
    places[moved] = wrapped(shifted(me.place, stride));
    motions[moved] = Motion(velocity, unit_or_zero(aim.offset - aim.displacement));
    bodies[moved] = me.body;
    aims[moved] = aim;
    statuses[moved] = status;
    check_loops();
}
