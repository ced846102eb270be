// Helbing, Farkas and Vicsek 2000.

// `recoil` is the partner's weight in the stability estimates.
fn meet(offset: vec2f, velocity: vec2f, radius: f32, strength: f32, range: f32, recoil: f32) {
    let distance = length(offset);
    let n = -offset / distance;
    let t = perp(n);
    let overlap = me.body.radius + radius - distance;
    let g = max(overlap, 0.0);
    let social = repulsion(strength, overlap, range);
    let radial = (social + model.stiffness * g) / me.body.mass;
    let friction = model.friction * g / me.body.mass;
    response.push += radial * n + friction * dot(velocity - me.velocity, t) * t;
    response.compression += radial;

    let spring = recoil * (social / range + select(0.0, model.stiffness, g > 0.0)) / me.body.mass;
    response.stiffness += spring;
    if g > 0.0 {
        response.contact_load += spring * dt * dt / 2.0 * n.xyx * n.xyy + recoil * friction * dt * t.xyx * t.xyy;
    }
}

fn meet_person(offset: vec2f, other: u32) {
    meet(offset, motions[other].velocity, bodies[other].radius, model.strength, model.range, 1.0);
}

fn meet_wall(offset: vec2f) {
    meet(offset, vec2f(0.0), 0.0, model.wall_strength, model.wall_range, 0.5);
}

fn next_velocity() -> vec2f {
    let desired = me.body.speed * me.heading;
    return euler_step(desired, model.relaxation_time, model.noise, MAX_SPEED);
}
