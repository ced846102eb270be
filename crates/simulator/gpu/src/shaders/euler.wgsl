// Semi-implicit Euler for a velocity that relaxes towards a desired one, with Euler-Maruyama noise.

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

fn euler_step(desired: vec2f, relaxation_time: f32, noise: f32, max_speed: f32) -> vec2f {
    let drive = (desired - me.velocity) / relaxation_time;
    let shake = noise * sqrt(dt) * noise_draw(me.body.stream, clock.step_key);
    let velocity = me.velocity + damped((drive + response.push) * dt + shake);
    let speed = magnitude(velocity);
    return select(velocity, velocity * (max_speed / max(speed, 1e-30)), speed > max_speed);
}
