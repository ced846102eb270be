// Wall faces as seen from one person, who stands at the origin, and the wall guard.

struct Face {
    start: vec2f,
    end: vec2f,
    direction: vec2f,
    can_occlude: bool,
}

fn face_at(row: u32, eye: FixedPoint) -> Face {
    let more = reals_at(row + 2u);
    return Face(between(eye, place_at(row)), between(eye, place_at(row + 1u)), more.xy, more.z != 0.0);
}

fn search_walls(eye: FixedPoint, low: vec2f, high: vec2f) -> Search {
    return Search(world.wall_tree, world.wall_tree_end, roughly(eye) + low, roughly(eye) + high);
}

fn height_above(face: Face, point: vec2f) -> f32 {
    return perp_dot(face.direction, point - face.start);
}

fn pushes(face: Face, row: u32) -> bool {
    let borders = reals_at(row + 3u);
    return height_above(face, ORIGIN) >= 0.0 && dot(face.start, borders.xy) <= 0.0 && dot(face.end, borders.zw) > 0.0;
}

fn distance_to(face: Face, point: vec2f) -> f32 {
    return length(nearest_on(face.start - point, face.end - point));
}

// The least distance between a face and the path to `reach`, leaving out the path's start.
fn gap_on_the_way(face: Face, reach: vec2f) -> f32 {
    let to_start = length(nearest_on(-face.start, reach - face.start));
    let to_end = length(nearest_on(-face.end, reach - face.end));
    return select(min(distance_to(face, reach), min(to_start, to_end)), 0.0, crosses(face.start, face.end, reach));
}

// Whether no wall lies on the path to `reach`.
fn is_clear(eye: FixedPoint, reach: vec2f) -> bool {
    var search = search_walls(eye, min(reach, ORIGIN), max(reach, ORIGIN));
    for (var row = next_hit(&search); row != NONE; row = next_hit(&search)) {
        if gap_on_the_way(face_at(row, eye), reach) < 1e-6 {
            return false;
        }
    }
    return true;
}

// The nearest point and the distance of the nearest wall whose margin the stride enters or stays in.
fn blocker(eye: FixedPoint, stride: vec2f) -> vec3f {
    var nearest = vec3f(ORIGIN, FAR);
    var search = search_walls(eye, min(stride, ORIGIN) - WALL_MARGIN, max(stride, ORIGIN) + WALL_MARGIN);
    for (var row = next_hit(&search); row != NONE; row = next_hit(&search)) {
        let face = face_at(row, eye);
        let point = nearest_on(face.start, face.end);
        let before = length(point);
        let gap = gap_on_the_way(face, stride);
        let leaving = gap >= before * 0.999 && distance_to(face, stride) > before + 1e-3 * WALL_MARGIN;
        if min(gap, before) < WALL_MARGIN && !leaving && before < nearest.z {
            nearest = vec3f(point, before);
        }
    }
    return nearest;
}

// The stride that is taken instead of `wanted`: after a slide along one wall and along a second, none at all.
fn confine(eye: FixedPoint, wanted: vec2f) -> vec2f {
    var stride = wanted;
    for (var slides = 0u; slides <= 2u; slides++) {
        let wall = blocker(eye, stride);
        if wall.z == FAR {
            return stride;
        }
        let away = -unit_or_zero(wall.xy);
        stride += away * max(1.5 * WALL_MARGIN - wall.z - dot(stride, away), 0.0);
    }
    return ORIGIN;
}
