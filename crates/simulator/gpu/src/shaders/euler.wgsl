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

// `lengths` are those of the step for the acceleration and for the noise.
fn relaxed(desired: vec2f, relaxation_time: f32, noise: f32, max_speed: f32, lengths: vec2f) -> vec2f {
    let drive = (desired - me.velocity) / relaxation_time;
    let shake = noise * sqrt(lengths.y) * noise_draw(me.body.stream, clock.step_key);
    let velocity = me.velocity + damped((drive + response.push) * lengths.x + shake);
    let speed = magnitude(velocity);
    return select(velocity, velocity * (max_speed / max(speed, 1e-30)), speed > max_speed);
}

fn euler_step(desired: vec2f, relaxation_time: f32, noise: f32, max_speed: f32) -> vec2f {
    return relaxed(desired, relaxation_time, noise, max_speed, vec2f(dt));
}

// (1 − exp(−x)) / x, by its series where the difference would cancel.
fn mean_decay(x: f32) -> f32 {
    if x < 0.1 {
        return 1.0 - x / 2.0 * (1.0 - x / 3.0 * (1.0 - x / 4.0 * (1.0 - x / 5.0)));
    }
    return (1.0 - exp(-min(x, 80.0))) / x;
}

// Takes the relaxation exactly.
fn exponential_step(desired: vec2f, relaxation_time: f32, noise: f32, max_speed: f32) -> vec2f {
    let x = dt / relaxation_time;
    return relaxed(desired, relaxation_time, noise, max_speed, dt * vec2f(mean_decay(x), mean_decay(2.0 * x)));
}
