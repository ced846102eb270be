// The engine's router: it takes those who are due along their itineraries, and counts everyone who stays.

var<private> eye: FixedPoint;
var<private> velocity: vec2f;
var<private> desired_speed: f32;
var<private> entry: RouteRecord;
// The target that the person has just reached. NONE for a personal goal.
var<private> reached: u32 = NONE;

// In place of a replan distance, for someone who has come to the end of their leg.
const DONE = -1.0;

// A sub-step belongs to the step that it is a part of.
fn this_step() -> u32 {
    return clock.step + u32(clock.taken > 0u);
}

fn note_progress() {
    if atomicLoad(&clock.last_progress) != this_step() {
        atomicStore(&clock.last_progress, this_step());
    }
}

fn to_goal(goal: FixedPoint, way: Guide) -> Guide {
    let offset = between(eye, goal);
    var guide = Guide(offset, FAR, length(offset));
    let replan_distance = guide.remaining - GOAL_REACH;
    // The last steps may leave the mesh.
    if way.remaining < FAR && way.remaining > GOAL_REACH {
        guide = way;
    }
    guide.replan_distance = select(min(guide.replan_distance, replan_distance), DONE, replan_distance <= 0.0);
    return guide;
}

fn to_targets(list: vec2u, way: Guide) -> Guide {
    var guide = way;
    if way.remaining == FAR {
        guide = straight_to_areas(list, eye);
    }
    // Nobody has taken a step on a leg that they have only just begun.
    let stride = select(ORIGIN, velocity * world.dt, entry.closest < FAR);
    for (var item = list.x; item < list.y && guide.replan_distance != DONE; item++) {
        let area = tables[item].x;
        if distance_to_bounds(area, eye) < IN_VIEW + abs(stride.x) + abs(stride.y) {
            let found = bearings(area, eye, -stride);
            guide.replan_distance = min(guide.replan_distance, found.gap);
            // A thin target can be passed within one step.
            if found.gap < ROUNDING || found.is_inside || found.has_crossed {
                reached = tables[item].y;
                guide.replan_distance = DONE;
            }
        }
    }
    return guide;
}

fn note_distance(remaining: f32) {
    let gain = entry.closest - remaining;
    if gain > MIN_PROGRESS {
        note_progress();
    }
    if gain > MIN_PROGRESS || gain < -SETBACK {
        entry.closest = remaining;
    }
}

// The person's new aim. Its replan distance is DONE if they leave.
fn router() -> Guide {
    var guide = Guide(ORIGIN, DONE, 0.0);
    while guide.replan_distance == DONE && entry.leg != NONE {
        // The objective, the next leg and the range of its maps.
        let row = world.legs + 2u * entry.leg;
        let leg = tables[row];
        if leg.x == WALK {
            return Guide(reals_at(row + 1u).xy * HORIZON, FAR, 0.0);
        }
        var cell = entry.cell;
        let way = routed(leg.zw, eye, entry.is_alone != 0u, &cell);
        entry.cell = cell;
        if leg.x == GOAL {
            guide = to_goal(place_at(row + 1u), way);
        } else {
            guide = to_targets(tables[row + 1u].xy, way);
        }
        if guide.replan_distance == DONE {
            entry.leg = leg.y;
            entry.closest = FAR;
        }
    }
    note_distance(guide.remaining);
    return guide;
}

fn is_due(column: u32) -> bool {
    let status = statuses[column];
    let is_between_steps = clock.taken == 0u;
    if (status.index & HELD) != 0u {
        return is_between_steps && roster[status.index & ~HELD].release <= clock.step;
    }
    return length(aims[column].displacement) >= status.replan_distance || (is_between_steps && clock.step % world.replan_interval == 0u);
}

// Returns whether the person stays.
fn steer_person(column: u32) -> bool {
    let index = statuses[column].index & ~HELD;
    eye = places[column];
    velocity = motions[column].velocity;
    desired_speed = bodies[column].speed;
    entry = roster[index];
    var guide = router();
    if guide.replan_distance == DONE {
        note_progress();
        let arrival = Arrival(eye, index, reached, this_step(), statuses[column].peak_pressure);
        arrivals[atomicAdd(&clock.arrived, 1u)] = arrival;
        return false;
    }
    bodies[column].speed = entry.free_speed * pace(eye, &guide);
    // Others know someone who stands by their lack of a heading.
    guide.offset = select(guide.offset, ORIGIN, bodies[column].speed == 0.0);
    motions[column].heading = unit_or_zero(guide.offset);
    aims[column] = Aim(guide.offset, ORIGIN);
    statuses[column].index = index;
    statuses[column].replan_distance = guide.replan_distance;
    roster[index] = entry;
    check_loops();
    return true;
}

@compute @workgroup_size(WORKGROUP)
fn steer(thread: Thread) {
    let slot = slot_in_slice(thread);
    if slot >= clock.moved {
        return;
    }
    if world.survey_interval > 0u && clock.taken == 0u && clock.step % world.survey_interval == 0u {
        let index = statuses[world.capacity + slot].index & ~HELD;
        roster[index].is_alone = u32(!has_company(places[world.capacity + slot], index));
    }
    if is_due(world.capacity + slot) && !steer_person(world.capacity + slot) {
        sorting[slot] = NONE;
    } else {
        enrol(slot);
    }
}
