// The default model: people slow down in a crowd and behind others, keep their distance, and squeeze past oncomers.

var<private> crowding: f32;
var<private> opposed: f32;
var<private> headway: f32 = FAR;
var<private> turn: f32;
var<private> max_speed: f32 = MAX_SPEED;

fn nearness(distance: f32, range: f32) -> f32 {
    return saturate(1.0 - distance / range);
}

fn apparent(gap: f32) -> f32 {
    return model.closeness * max(gap + 2.0 * model.radius, 0.0);
}

fn spring(gap: f32) -> f32 {
    return select(0.0, model.contact_stiffness, gap < 0.0);
}

// What someone at the apparent distance `q`, whose opposition is `o`, does to the desired velocity.
fn heed(towards: vec2f, course: vec2f, q: f32, o: f32) {
    let z = nearness(q, model.reach);
    let ahead = max(dot(towards, course), 0.0);
    let left = q * perp_dot(course, towards);
    let weight = z * z * mix(model.rear_weight, 1.0, ahead * ahead);
    crowding += weight;
    opposed += o * weight;
    if ahead > 0.0 {
        headway = min(headway, q + model.headway_taper * left * left + model.unfollowed * o);
    }
    let side = clamp((left + o * model.right_bias) / model.decisive, -1.0, 1.0);
    turn += mix(model.overtaking, model.swerve, o) * z * ahead * side;
}

fn meet_person(offset: vec2f, other: u32) {
    let distance = length(offset);
    let towards = offset / distance;
    let radii = me.body.radius + bodies[other].radius;
    let heading = motions[other].heading;
    let opposition = select(max(-dot(me.heading, heading), 0.0), 1.0, all(heading == ORIGIN));
    heed(towards, mix(me.heading, heading, model.merging * (1.0 - opposition)), apparent(distance - radii), opposition);

    let yielding = min(radii, 2.0 * model.radius);
    let gap = distance - radii + yielding * model.squeeze * opposition;
    let p = nearness(apparent(gap), model.personal_space);
    response.push -= (model.repulsion * p * p - spring(gap) * gap) * towards;
    response.compression -= spring(gap) * gap;
    response.stiffness += 2.0 * model.repulsion * p * model.closeness / model.personal_space + spring(gap);
    let room = distance - radii + (1.0 - model.core) * yielding;
    let allowed = select(max(room / model.braking_time, model.shuffle), model.escape, room < -model.overrun);
    max_speed = min(max_speed, allowed);
}

fn meet_wall(offset: vec2f) {
    let distance = length(offset);
    let n = -offset / distance;
    let gap = distance - me.body.radius;
    let p = nearness(gap + model.radius, model.wall_space);
    let contact = -2.0 * spring(gap) * gap;
    response.push += model.wall_repulsion * p * p * (n - min(dot(n, me.heading), 0.0) * me.heading) + contact * n;
    response.compression += contact;
    response.stiffness += model.wall_repulsion * p / model.wall_space + spring(gap);
}

// The share of a push that someone withstands, who presses on oncomers at that speed.
fn firmness(pressing: f32) -> f32 {
    let most = min(1.0 - me.body.speed / model.usual_speed, model.firming * (model.slow - me.body.speed));
    return clamp(most, 0.0, 1.0 - model.least_give) * min(pressing / model.usual_speed, dot(me.heading, me.heading));
}

fn next_velocity() -> vec2f {
    let crowd = crowding + model.tiny;
    let in_crowd = model.crowding_speed * inverseSqrt(crowd) - model.crowding_loss;
    let release = model.release / (max(model.reach - headway, 0.0) + model.tiny);
    let behind = (min(headway, model.reach) - model.headway_gap) * (1.0 / model.headway_time + release);
    let pressing = model.push_speed * opposed / crowd;
    let least = model.creep_speed / (1.0 + crowd) + pressing;
    response.push *= 1.0 - firmness(pressing);
    let speed = min(max(min(in_crowd, behind), least), me.body.speed);
    let desired = speed * unit_or_zero(me.heading - turn * perp(me.heading));
    let rests = me.body.speed == 0.0 && response.stiffness == 0.0 && length(me.velocity) < model.shuffle;
    return exponential_step(desired, model.relaxation_time, model.noise, select(max_speed, 0.0, rests));
}
