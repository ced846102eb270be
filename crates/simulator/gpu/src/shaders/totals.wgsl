// The sums of speeds and forces, and the largest force, by a reduction in a fixed order.

var<workgroup> lane_totals: array<vec4f, WORKGROUP>;

fn merged(a: vec4f, b: vec4f) -> vec4f {
    return vec4f(a.xy + b.xy, max(a.z, b.z), 0.0);
}

// Leaves the workgroup's totals in the first lane.
fn reduce(lane: u32, own: vec4f) {
    lane_totals[lane] = own;
    for (var width = WORKGROUP / 2u; width > 0u; width /= 2u) {
        workgroupBarrier();
        if lane < width {
            lane_totals[lane] = merged(lane_totals[lane], lane_totals[lane + width]);
        }
    }
}

fn groups_in_use() -> u32 {
    return (inside() + WORKGROUP - 1u) / WORKGROUP;
}

@compute @workgroup_size(WORKGROUP)
fn total_people(thread: Thread) {
    let slot = thread_number(thread);
    var own = vec4f(0.0);
    if slot < inside() {
        own = vec4f(length(motions[slot].velocity), statuses[slot].force, statuses[slot].force, 0.0);
    }
    reduce(thread.lane, own);
    if thread.lane == 0u && group_number(thread) < groups_in_use() {
        totals[1u + group_number(thread)] = lane_totals[0];
    }
}

@compute @workgroup_size(WORKGROUP)
fn total_groups(thread: Thread) {
    var own = vec4f(0.0);
    let groups = groups_in_use();
    for (var group = thread.lane; group < groups; group += WORKGROUP) {
        own = merged(own, totals[1u + group]);
    }
    reduce(thread.lane, own);
    if thread.lane == 0u {
        totals[0] = lane_totals[0];
    }
}
