// The buffers, in the order of `Buffers::new`. The host puts the shared structs and constants before this.

@group(0) @binding(0) var<uniform> world: World;
@group(0) @binding(1) var<uniform> model: Parameters;
@group(0) @binding(2) var<storage, read> tables: array<vec4u>;
@group(0) @binding(3) var<storage, read_write> clock: Clock;

// Each column has two halves. The first is sorted by cell, and is all that the forces read. They write the
// second, which is sorted back into the first only if the sub-step was stable.
@group(0) @binding(4) var<storage, read_write> places: array<FixedPoint>;
@group(0) @binding(5) var<storage, read_write> motions: array<Motion>;
@group(0) @binding(6) var<storage, read_write> bodies: array<Body>;
@group(0) @binding(7) var<storage, read_write> aims: array<Aim>;
@group(0) @binding(8) var<storage, read_write> statuses: array<Status>;

// By index, since only the router reads it.
@group(0) @binding(9) var<storage, read_write> roster: array<RouteRecord>;
@group(0) @binding(10) var<storage, read_write> arrivals: array<Arrival>;

@group(0) @binding(11) var<storage, read_write> cell_counts: array<atomic<u32>>;
// Each cell's start within its block, then each block's count, then each block's start.
@group(0) @binding(12) var<storage, read_write> starts: array<u32>;
// Three columns: each slot's cell, its ticket in that cell, and the slots by cell.
@group(0) @binding(13) var<storage, read_write> sorting: array<u32>;
// The statistics of the crowd, and then those of each workgroup.
@group(0) @binding(14) var<storage, read_write> totals: array<vec4f>;

// A dispatch has several rows if one would be longer than the adapter allows.
struct Thread {
    @builtin(workgroup_id) group: vec3u,
    @builtin(num_workgroups) groups: vec3u,
    @builtin(local_invocation_index) lane: u32,
}

fn group_number(thread: Thread) -> u32 {
    return thread.group.y * thread.groups.x + thread.group.x;
}

fn thread_number(thread: Thread) -> u32 {
    return group_number(thread) * WORKGROUP + thread.lane;
}

// NONE for a thread that is left over.
fn slot_in_slice(thread: Thread) -> u32 {
    return select(NONE, world.first_slot + thread_number(thread), thread_number(thread) < world.slice_length);
}

// The host reckons likewise.
fn most_pairs_each() -> u32 {
    return 3u * world.spans * atomicLoad(&clock.fullest_cell) + world.most_faces;
}

fn may_attempt() -> bool {
    return clock.step < clock.last_step && most_pairs_each() <= clock.pairs_left;
}

fn inside() -> u32 {
    return clock.population - atomicLoad(&clock.arrived);
}

fn reals_at(row: u32) -> vec4f {
    return bitcast<vec4f>(tables[row]);
}

fn place_at(row: u32) -> FixedPoint {
    return bitcast<vec4i>(tables[row]);
}

// Mesa's software driver ends every loop early once a thread has made 65,535 rounds in all. This notices.
fn check_loops() {
    var rounds = 0u;
    while rounds < world.spans {
        rounds++;
    }
    if rounds != world.spans {
        atomicStore(&clock.cut_short, 1u);
    }
}
