//! Keeps each submission short, so that neither a driver's watchdog nor someone who has pressed Ctrl-C waits long.

use super::GpuCrowd;
use crate::layout::{BLOCK, WORKGROUP, World};
use crate::shaders::Kernel;

const MOST_ATTEMPTS: u64 = 256;
const MOST_PERSON_STEPS: u64 = 1 << 24;

impl GpuCrowd {
    /// A bound on the pairs that anyone is in, as the crowd stood at the last reading of the clock.
    fn most_pairs_each(&self) -> u64 {
        u64::from(3 * self.world.spans) * u64::from(self.clock.fullest_cell)
            + u64::from(self.world.most_faces)
    }

    /// Everyone's share of a submission's pairs, but enough for one attempt. The device stops when it is used up,
    /// for the crowd may get denser on the way.
    pub(super) fn pair_allowance(&self) -> u32 {
        let share = self.gpu.most_pairs / u64::from(self.inside().max(1));
        share.max(self.most_pairs_each()).try_into().unwrap_or(u32::MAX)
    }

    pub(super) fn most_attempts(&self) -> u64 {
        let by_pairs = u64::from(self.pair_allowance()) / self.most_pairs_each().max(1);
        (MOST_PERSON_STEPS / u64::from(self.inside().max(1))).min(by_pairs).clamp(1, MOST_ATTEMPTS)
    }

    /// Runs the kernels in order, `times` times over. If once is too much for a submission, they run in slices.
    pub(super) fn submit(&self, kernels: &[Kernel], times: u64) {
        let slice_length =
            (self.gpu.most_pairs / self.most_pairs_each().max(1)).clamp(1, u32::MAX.into()) as u32;
        if slice_length >= self.inside() {
            return self.submit_whole(kernels, self.inside(), times);
        }
        let runs = kernels.chunk_by(|a, b| !a.meets_pairs() && !b.meets_pairs());
        for run in (0..times).flat_map(|_| runs.clone()) {
            if !run[0].meets_pairs() {
                self.submit_whole(run, self.inside(), 1);
                continue;
            }
            for first_slot in (0..self.inside()).step_by(slice_length as usize) {
                self.gpu.write(&self.buffers.world, 0, &[World { first_slot, slice_length, ..self.world }]);
                self.submit_whole(run, slice_length, 1);
            }
        }
        self.gpu.write(&self.buffers.world, 0, &[self.world]);
    }

    fn submit_whole(&self, kernels: &[Kernel], people: u32, times: u64) {
        let blocks = self.world.cells / BLOCK;
        let groups = |kernel| match kernel {
            Kernel::Start | Kernel::Judge | Kernel::TotalGroups => 1,
            Kernel::ScanCells => blocks,
            Kernel::ScanBlocks => u32::from(blocks > 1),
            _ => people.div_ceil(WORKGROUP).max(1),
        };
        let needed = kernels.iter().copied().filter(|&kernel| groups(kernel) > 0);
        let dispatches: Vec<_> =
            needed.map(|kernel| (self.gpu.pipeline(kernel, &self.physics.model), groups(kernel))).collect();
        self.gpu.submit(&self.buffers.bound, &dispatches, times);
    }
}
