// People ahead count more, everyone keeps a time gap, and walls only steer.

var<private> headway: f32 = FAR;
var<private> swerve: f32;

fn contact(overlap: f32) -> f32 {
    return select(0.0, model.stiffness, overlap > 0.0);
}

fn meet_person(offset: vec2f, other: u32) {
    let e = me.heading;
    let distance = length(offset);
    let towards = offset / distance;
    let overlap = me.body.radius + bodies[other].radius - distance;
    let weight = model.behind_weight + (1.0 - model.behind_weight) * (1.0 + dot(towards, e)) / 2.0;
    let social = weight * repulsion(model.strength, overlap, model.range);
    response.push -= (social + contact(overlap) * overlap) * towards;
    response.compression += social + contact(overlap) * overlap;
    response.stiffness += social / model.range + contact(overlap);
    if dot(offset, e) <= 0.0 || distance >= model.look_ahead {
        return;
    }
    let left = perp_dot(e, offset);
    let heading = motions[other].heading;
    if all(heading == vec2f(0.0)) || dot(heading, e) < model.oncoming_cosine {
        let side = clamp(10.0 * (left + model.keep_right), -1.0, 1.0);
        swerve += (1.0 - distance / model.look_ahead) * dot(towards, e) * side;
    } else if abs(left) < model.headway_width {
        headway = min(headway, distance);
    }
}

fn meet_wall(offset: vec2f) {
    let e = me.heading;
    let distance = length(offset);
    let n = -offset / distance;
    let overlap = me.body.radius - distance;
    let social = repulsion(model.wall_strength, overlap, model.wall_range);
    response.push += social * (n - min(dot(n, e), 0.0) * e) + 2.0 * contact(overlap) * overlap * n;
    response.compression += social + 2.0 * contact(overlap) * overlap;
    response.stiffness += social / model.wall_range / 2.0 + contact(overlap);
}

fn next_velocity() -> vec2f {
    let safe_speed = max((headway - model.standstill_gap) / model.time_gap, model.min_speed);
    let desired = min(me.body.speed, safe_speed) * unit_or_zero(me.heading - model.sidestep * swerve * perp(me.heading));
    return euler_step(desired, model.relaxation_time, model.noise, MAX_SPEED);
}
