// Who is alone. It reads the sorted half, in which everyone is one sub-step behind.

fn has_company(place: FixedPoint, index: u32) -> bool {
    let people = clock.moved;
    let reach = u32(ceil(COMPANY * f32(1u << CELL_BITS) / f32(world.cell_size)));
    let width = min(2u * reach + 1u, world.cells - 1u);
    for (var turn = 0u; turn <= 2u * reach; turn++) {
        // The nearest rows first.
        let row = select(turn / 2u, ~(turn / 2u), turn % 2u == 1u);
        let first_cell = (cell_of(place) + row * world.row_length - reach) & (world.cells - 1u);
        let end = cell_start(first_cell + width, people);
        for (var next = cell_start(first_cell, people); next < end; next++) {
            let other = unwound(next, people);
            let is_near = length(between(place, places[other])) < COMPANY;
            if is_near && (statuses[other].index & ~HELD) != index {
                return true;
            }
        }
    }
    return false;
}
