// Cuts steps into sub-steps as the engine does, so that an unstable attempt needs no word from the host.

fn plan_attempt() {
    let length = min(max(clock.suggested, world.shortest), world.longest);
    // A division may round up, which must not cost a piece.
    clock.pieces = u32(max(ceil(clock.left / length * (1.0 - 2e-6)), 1.0));
    clock.dt = select(clock.left / f32(clock.pieces), clock.left, clock.pieces == 1u);
    clock.step_key = noise_step_key(clock.counter_low, clock.counter_high);
}

fn end_step() {
    clock.step++;
    clock.divided_steps += u32(clock.taken > 1u);
    clock.most_substeps = max(clock.most_substeps, clock.taken);
    clock.implicit_steps += clock.step_was_implicit;
    clock.step_was_implicit = 0u;
    clock.taken = 0u;
    clock.left = world.dt;
}

@compute @workgroup_size(1)
fn start() {
    clock.left = world.dt;
    clock.suggested = world.dt;
    plan_attempt();
}

// Accepts or rejects the attempt. The kernels after it work on `clock.moved` people.
@compute @workgroup_size(1)
fn judge() {
    let load = bitcast<f32>(atomicExchange(&clock.load, 0u));
    let implicit = atomicExchange(&clock.implicit, 0u);
    clock.moved = 0u;
    if !may_attempt() || (inside() == 0u && clock.taken == 0u) {
        return;
    }
    clock.pairs_left -= most_pairs_each();
    let stable = clock.dt * inverseSqrt(max(load, 1e-12));
    if load > 1.0 && clock.suggested > world.shortest {
        clock.suggested = 0.9 * stable;
    } else {
        clock.suggested = stable;
        clock.moved = inside();
        atomicStore(&clock.fullest_cell, 0u);
        clock.counter_low++;
        clock.counter_high += u32(clock.counter_low == 0u);
        clock.left -= clock.dt;
        clock.taken++;
        clock.step_was_implicit |= implicit;
        if clock.pieces == 1u {
            end_step();
        }
    }
    plan_attempt();
}
