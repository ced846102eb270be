// Helbing and Molnár 1995.

fn meet_person(offset: vec2f, other: u32) {
    let motion = motions[other];
    let r = -offset;
    let q = r - length(motion.velocity) * model.step_time * motion.heading;
    let u = unit_or_zero(r) + unit_or_zero(q);
    // Equal to s² − |stride|², without its cancellation.
    let minor_axis_squared = dot(u, u) * length(r) * length(q);
    if minor_axis_squared <= DEGENERATE {
        return;
    }
    let b = sqrt(minor_axis_squared) / 2.0;
    let s = length(r) + length(q);
    let force = repulsion(model.strength / model.range, -b, model.range) * s / (4.0 * b) * u;
    let in_view = -dot(u, me.heading) >= length(u) * model.view_cosine;
    response.push += select(model.behind_weight, 1.0, in_view) * force;
}

fn meet_wall(offset: vec2f) {
    let distance = length(offset);
    response.push -= repulsion(model.wall_strength / model.wall_range, -distance, model.wall_range) * offset / distance;
}

fn next_velocity() -> vec2f {
    let desired = me.body.speed * me.heading;
    return euler_step(desired, model.relaxation_time, model.noise, model.max_speed_factor * me.body.speed);
}
