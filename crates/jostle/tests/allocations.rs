//! A step takes no memory from the heap, once the lists have grown to their size.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use jostle::{Options, Scenario, Simulation};

struct Counting;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

// SAFETY: every call goes to the system's allocator unchanged, and the counter itself never allocates.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are the ones that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the pointer came from `System` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn steps_do_not_allocate() {
    for &model in jostle_model::Model::NAMES {
        let scenario = Scenario::from_text(
            "geometry = { walkable = [0, 0, 200, 20], obstacles = [[60, 8, 62, 12]] }
            targets = [{ name = 'exit', area = [199, 0, 200, 20] }]
            groups = [{ count = 1500, area = [0, 0, 60, 20] }]",
        );
        let mut options = Options::default();
        options.threads = Some(1);
        let mut simulation = Simulation::new(&scenario.set("simulation.model", model), &options).unwrap();
        (0..500).for_each(|_| simulation.step());
        let allocating = (0..1000).filter(|_| {
            let before = ALLOCATIONS.get();
            simulation.step();
            ALLOCATIONS.get() > before
        });
        // A list still grows when its people meet more neighbours or walls than ever before.
        let allocating = allocating.count();
        assert!(allocating <= 15, "{model}: {allocating}");
    }
}
