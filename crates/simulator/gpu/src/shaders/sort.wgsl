// A stable counting sort by cell, from the second half of the columns into the first.

var<workgroup> lane_sums: array<u32, WORKGROUP>;

// The sum over the lanes before this one.
fn sum_before(lane: u32, own: u32) -> u32 {
    lane_sums[lane] = own;
    workgroupBarrier();
    var sum = 0u;
    for (var other = 0u; other < lane; other++) {
        sum += lane_sums[other];
    }
    return sum;
}

fn is_to_be_sorted(slot: u32) -> bool {
    return slot < clock.moved && sorting[slot] != NONE;
}

// The histogram alone. The router's kernel makes it in passing.
@compute @workgroup_size(WORKGROUP)
fn count(thread: Thread) {
    let slot = thread_number(thread);
    if slot < clock.moved {
        enrol(slot);
    }
}

// The prefix sum within each block of cells. It leaves the histogram empty.
@compute @workgroup_size(WORKGROUP)
fn scan_cells(thread: Thread) {
    let block = group_number(thread);
    let first = thread_number(thread) * (BLOCK / WORKGROUP);
    let wanted = clock.moved > 0u && first < world.cells;
    let end = select(first, first + BLOCK / WORKGROUP, wanted);
    var own = 0u;
    var fullest = 0u;
    for (var cell = first; cell < end; cell++) {
        let people = atomicLoad(&cell_counts[cell]);
        own += people;
        fullest = max(fullest, people);
    }
    if fullest > atomicLoad(&clock.fullest_cell) {
        atomicMax(&clock.fullest_cell, fullest);
    }
    var sum = sum_before(thread.lane, own);
    for (var cell = first; cell < end; cell++) {
        starts[cell] = sum;
        sum += atomicExchange(&cell_counts[cell], 0u);
    }
    if wanted && thread.lane == WORKGROUP - 1u {
        starts[world.cells + block] = sum;
    }
}

// The prefix sum over the blocks, by one workgroup.
@compute @workgroup_size(WORKGROUP)
fn scan_blocks(thread: Thread) {
    let blocks = world.cells / BLOCK;
    let share = (blocks + WORKGROUP - 1u) / WORKGROUP;
    let first = world.cells + thread.lane * share;
    let end = min(first + share, world.cells + blocks);
    var own = 0u;
    for (var block = first; block < end; block++) {
        own += starts[block];
    }
    var sum = sum_before(thread.lane, own);
    for (var block = first; block < end; block++) {
        starts[block + blocks] = sum;
        sum += starts[block];
    }
}

// Lists the slots by cell. Within a cell their order is that of the tickets, which is a race.
@compute @workgroup_size(WORKGROUP)
fn scatter(thread: Thread) {
    let slot = thread_number(thread);
    if is_to_be_sorted(slot) {
        sorting[2u * world.capacity + cell_start(sorting[slot], 0u) + sorting[world.capacity + slot]] = slot;
    }
}

// Moves everyone to their new slot. Ranking a cell's people by their old slots undoes the race.
@compute @workgroup_size(WORKGROUP)
fn reorder(thread: Thread) {
    let slot = slot_in_slice(thread);
    if !is_to_be_sorted(slot) {
        return;
    }
    let cell = sorting[slot];
    let first = cell_start(cell, 0u);
    let end = cell_start(cell + 1u, inside());
    var sorted = first;
    for (var mate = first; mate < end; mate++) {
        sorted += u32(sorting[2u * world.capacity + mate] < slot);
    }
    let unsorted = world.capacity + slot;
    places[sorted] = places[unsorted];
    motions[sorted] = motions[unsorted];
    bodies[sorted] = bodies[unsorted];
    aims[sorted] = aims[unsorted];
    statuses[sorted] = statuses[unsorted];
    check_loops();
}
