// The grid. Its rows are wound round a table of fixed size, so memory follows people and not the site. Cells
// that share an entry are told apart by the distance of the people in them.

fn cell_of(place: FixedPoint) -> u32 {
    let units = (place.xy << vec2u(CELL_BITS)) | (place.zw >> vec2u(FRACTION_BITS - CELL_BITS));
    let cell = (bitcast<vec2u>(units) + 0x80000000u) / world.cell_size;
    return (cell.x + cell.y * world.row_length) & (world.cells - 1u);
}

// The first slot of a cell. The cell after the last starts at the number of people.
fn cell_start(cell: u32, people: u32) -> u32 {
    let wrapped = cell & (world.cells - 1u);
    let block_start = starts[world.cells + world.cells / BLOCK + wrapped / BLOCK];
    return starts[wrapped] + block_start + select(0u, people, cell != wrapped);
}

// A run of cells that passes the end of the table goes on at its start.
fn unwound(slot: u32, people: u32) -> u32 {
    return select(slot, slot - people, slot >= people);
}

// Counts someone into the histogram.
fn enrol(slot: u32) {
    let cell = cell_of(places[world.capacity + slot]);
    sorting[slot] = cell;
    sorting[world.capacity + slot] = atomicAdd(&cell_counts[cell], 1u);
}
