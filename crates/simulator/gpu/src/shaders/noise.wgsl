// The counter-based noise of `jostle_model::noise`, bit for bit.

fn scramble(key: u32) -> u32 {
    var x = (key ^ (key >> 16u)) * 0x7feb352du;
    x = (x ^ (x >> 15u)) * 0x846ca68bu;
    return x ^ (x >> 16u);
}

fn noise_step_key(counter_low: u32, counter_high: u32) -> u32 {
    return scramble(scramble(0x9e3779b9u ^ scramble(counter_low)) + counter_high);
}

// Two independent values with unit variance.
fn noise_draw(stream: u32, step_key: u32) -> vec2f {
    let bits = scramble(stream ^ step_key);
    return (vec2f(vec2u(bits & 0xffffu, bits >> 16u)) - 32767.5) * NOISE_UNIT;
}
