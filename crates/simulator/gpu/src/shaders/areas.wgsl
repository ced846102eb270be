// Targets and zones as seen from one person, and aims that take no notice of walls.

// An aim, and the distance that is left.
struct Guide {
    offset: vec2f,
    replan_distance: f32,
    remaining: f32,
}

// So far that no walk changes its bearing, yet near enough to square.
const HORIZON = 1e17;

struct Bearings {
    // To the outline.
    gap: f32,
    is_inside: bool,
    // Whether the way back to where the person came from crosses the outline.
    has_crossed: bool,
}

fn distance_to_bounds(area: u32, eye: FixedPoint) -> f32 {
    return length(clamp(ORIGIN, between(eye, place_at(area + 1u)), between(eye, place_at(area + 2u))));
}

fn bearings(area: u32, eye: FixedPoint, back: vec2f) -> Bearings {
    var found = Bearings(FAR, false, false);
    let edges = tables[area].xy;
    for (var edge = edges.x; edge < edges.y; edge += 2u) {
        let start = between(eye, place_at(edge));
        let end = between(eye, place_at(edge + 1u));
        found.gap = min(found.gap, length(nearest_on(start, end)));
        let passes = (start.y <= 0.0) != (end.y <= 0.0) && (perp_dot(start, end - start) > 0.0) == (start.y < end.y);
        found.is_inside = found.is_inside != passes;
        found.has_crossed = found.has_crossed || crosses(start, end, back);
    }
    return found;
}

// At the nearest point, which is a corner or slides along an edge. The replan distance ends where that may
// change.
fn straight_to_areas(list: vec2u, eye: FixedPoint) -> Guide {
    var guide = Guide(ORIGIN, STRAIGHT_REPLAN_DISTANCE, FAR);
    for (var item = list.x; item < list.y; item++) {
        let edges = tables[tables[item].x].xy;
        for (var edge = edges.x; edge < edges.y; edge += 2u) {
            let start = between(eye, place_at(edge));
            let end = between(eye, place_at(edge + 1u));
            let nearest = nearest_on(start, end);
            let distance = length(nearest);
            if distance <= guide.remaining {
                let along = unit_or_zero(end - start);
                let is_corner = all(nearest == start) || all(nearest == end);
                let replan_distance = select(guide.replan_distance, STRAIGHT_REPLAN_DISTANCE, distance < guide.remaining);
                guide.offset = select(unit_or_zero(nearest) * HORIZON, nearest, is_corner);
                guide.replan_distance = min(replan_distance, min(abs(dot(start, along)), abs(dot(end, along))));
                guide.remaining = distance;
            }
        }
    }
    return guide;
}

// The factor on the desired speed. The replan distance is cut to end at the next zone's edge.
fn pace(eye: FixedPoint, guide: ptr<function, Guide>) -> f32 {
    var product = 1.0;
    for (var zone = world.zones; zone < world.zones_end; zone += 2u) {
        let area = tables[zone].x;
        if distance_to_bounds(area, eye) <= (*guide).replan_distance {
            let found = bearings(area, eye, ORIGIN);
            (*guide).replan_distance = min((*guide).replan_distance, found.gap);
            if found.is_inside {
                // The direction, the factor and the reverse factor.
                let slope = reals_at(zone + 1u);
                product *= select(slope.z, slope.w, dot((*guide).offset, slope.xy) < 0.0);
                (*guide).replan_distance = min((*guide).replan_distance, ZONE_REPLAN_DISTANCE);
            }
        }
    }
    return product;
}
