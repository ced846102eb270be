// Those who are held up give corners a berth, each their own.

struct Berth {
    share: f32,
    // A sine. Zero for someone who walks freely, or has only just set off.
    widest_swing: f32,
}

fn berth_of(index: u32, speed: f32, desired_speed: f32, has_set_off: bool) -> Berth {
    if !has_set_off || speed >= HELD_UP_FROM * desired_speed {
        return Berth(0.0, 0.0);
    }
    let held_up = (HELD_UP_FROM - speed / desired_speed) / (HELD_UP_FROM - HELD_UP_FULLY);
    // The golden ratio spreads any run of people evenly, and the power keeps most to the inside.
    let even = f32(index * 0x9e3779b9u) / f32(NONE);
    return Berth(even * sqrt(even), min(held_up, 1.0));
}

fn berth_width(berth: Berth, corner_clearance: vec2f) -> f32 {
    return berth.share * min(BERTH_SHARE * length(corner_clearance), WIDEST_BERTH);
}

// How far to turn left, as a sine, to pass the corner at `offset` by `width`. Zero if it does not matter.
fn swing_round(way: PathStart, offset: vec2f, corner_clearance: vec2f, width: f32) -> f32 {
    let ahead = dot(way.direction, offset);
    let side = select(1.0, -1.0, perp_dot(way.direction, corner_clearance) < 0.0);
    let gap = side * perp_dot(offset, way.direction);
    let rounding = ROUNDING * (1.0 + way.length);
    let matters = ahead > 0.0 && ahead <= way.length + rounding && gap >= -rounding && gap < width;
    return select(0.0, side * (width - gap) / max(ahead / 2.0, SWING_NEAR + width - gap), matters);
}

fn wider(a: f32, b: f32) -> f32 {
    return select(b, a, abs(a) > abs(b));
}

// Turns an aim away from the corners of the person's triangle, and from the one at the end of the way.
fn with_berth(aim: vec2f, berth: Berth, way: PathStart, triangle: u32, eye: FixedPoint) -> vec2f {
    var swing = 0.0;
    for (var corner = 0u; corner < 3u && berth.widest_swing > 0.0; corner++) {
        let corner_clearance = reals_at(triangle + 4u + corner).xy;
        if length(corner_clearance) > ROOMY {
            let width = min(berth_width(berth, corner_clearance), berth.share * length(corner_clearance) / 2.0);
            swing = wider(swing, swing_round(way, between(eye, place_at(triangle + corner)), corner_clearance, width));
        }
    }
    swing = wider(swing, swing_round(way, way.direction * way.length, way.corner_clearance, berth_width(berth, way.corner_clearance)));
    let sine = clamp(swing, -berth.widest_swing, berth.widest_swing);
    return sqrt(max(1.0 - sine * sine, 0.0)) * aim + sine * perp(aim);
}
