// Places in fixed point, and vectors between them in f32.

// Whole metres in xy, and the fractions in zw.
alias FixedPoint = vec4i;

const FRACTIONS = f32(1u << FRACTION_BITS);
const ORIGIN = vec2f(0.0);

fn carried(place: FixedPoint) -> FixedPoint {
    let carry = place.zw >> vec2u(FRACTION_BITS);
    return FixedPoint(place.xy + carry, place.zw & vec2i(i32(1u << FRACTION_BITS) - 1));
}

fn shifted(place: FixedPoint, by: vec2f) -> FixedPoint {
    let whole = trunc(by);
    return carried(place + FixedPoint(vec2i(whole), vec2i(round((by - whole) * FRACTIONS))));
}

fn between(start: FixedPoint, end: FixedPoint) -> vec2f {
    let difference = end - start;
    return vec2f(difference.xy) + vec2f(difference.zw) * (1.0 / FRACTIONS);
}

// Good enough to search by, and for nothing else.
fn roughly(place: FixedPoint) -> vec2f {
    return between(FixedPoint(0), place);
}

fn perp(v: vec2f) -> vec2f {
    return vec2f(-v.y, v.x);
}

fn perp_dot(a: vec2f, b: vec2f) -> f32 {
    return a.x * b.y - a.y * b.x;
}

fn unit_or_zero(v: vec2f) -> vec2f {
    let squared = dot(v, v);
    return select(vec2f(0.0), v * inverseSqrt(max(squared, 1e-30)), squared > 1e-30);
}

// The length of a vector that may be too long to square.
fn magnitude(v: vec2f) -> f32 {
    let scale = max(max(abs(v.x), abs(v.y)), 1.0);
    return scale * length(v / scale);
}

// The point of a segment that is nearest to the origin.
fn nearest_on(start: vec2f, end: vec2f) -> vec2f {
    let along = end - start;
    if dot(start, along) >= 0.0 {
        return start;
    }
    if dot(end, along) <= 0.0 {
        return end;
    }
    // Along the normal, so that the direction stays true however near the segment is.
    return perp(along) * (perp_dot(along, start) / dot(along, along));
}

// Whether a segment and the path from the origin to `reach` each pass from one side of the other to the other.
fn crosses(start: vec2f, end: vec2f, reach: vec2f) -> bool {
    let along = end - start;
    return perp_dot(along, start) * perp_dot(along, start - reach) < 0.0
        && perp_dot(reach, start) * perp_dot(reach, end) < 0.0;
}

// A search of a bounding-box tree. The nodes lie in the order of a walk, and each names the row at which to go
// on if its box is missed, so the search needs no stack.
struct Search {
    node: u32,
    end: u32,
    low: vec2f,
    high: vec2f,
}

// The row of the next item whose box touches the search's, or NONE.
fn next_hit(search: ptr<function, Search>) -> u32 {
    var item = NONE;
    while item == NONE && (*search).node < (*search).end {
        let bounds = reals_at((*search).node);
        let links = tables[(*search).node + 1u].xy;
        let touches = all(bounds.xy <= (*search).high) && all(bounds.zw >= (*search).low);
        (*search).node = select(links.x, (*search).node + 2u, touches);
        item = select(NONE, links.y, touches);
    }
    return item;
}
