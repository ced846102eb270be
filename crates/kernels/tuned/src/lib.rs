//! The production kernels, written once over `jostle-simd`. `docs/architecture.md` explains the design.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.

mod aligned;
mod anchor;
mod append;
mod bit_stack;
mod coarse;
mod columns;
mod crowd;
mod diagonals;
mod directory;
mod displacements;
mod euler;
mod face_row;
mod guard;
mod joints;
mod kernel;
mod law;
mod margins;
mod math;
mod models;
mod nearby_walls;
mod occlusion;
mod pairs;
mod points;
mod positions;
mod presence;
mod records;
mod row;
mod search;
mod sleepers;
mod steering;
mod step;
mod strips;
mod totals;
mod verlet_lists;
mod wall_rows;
mod wall_table;
mod workers;

use jostle_model::{Dynamics, Person, Physics};
#[cfg(target_arch = "x86_64")]
use jostle_simd::{Avx2, Avx512};
use jostle_simd::{Isa, Lanes, Portable};

use crate::crowd::TunedCrowd;
use crate::kernel::Kernel;
pub use crate::workers::Workers;

/// The vector instructions that a kernel is compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionSet {
    Portable,
    Avx2,
    Avx512,
}

impl InstructionSet {
    /// From the narrowest to the widest.
    pub const ALL: [Self; 3] = [Self::Portable, Self::Avx2, Self::Avx512];

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    pub fn is_available(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => Avx2::detect().is_some(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => Avx512::detect().is_some(),
            #[cfg(not(target_arch = "x86_64"))]
            _ => false,
        }
    }

    /// The widest one that this CPU has.
    pub fn widest() -> Self {
        Self::ALL.into_iter().rfind(|set| set.is_available()).unwrap_or(Self::Portable)
    }
}

/// How closely a pair force follows the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Fast,
    F32,
    F64,
}

impl Precision {
    pub const ALL: [Self; 3] = [Self::Fast, Self::F32, Self::F64];

    pub fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::F32 => "f32",
            Self::F64 => "f64",
        }
    }

    /// The largest error of one pair force, relative to that force or the model's strength.
    pub fn error(self) -> f64 {
        match self {
            Self::Fast => 3e-3,
            Self::F32 => 3e-5,
            Self::F64 => 1e-12,
        }
    }
}

/// A crowd on the tuned kernels, or `None` if this CPU lacks the instruction set.
pub fn crowd(
    set: InstructionSet,
    precision: Precision,
    physics: Physics,
    people: &[Person],
    workers: Workers,
) -> Option<Box<dyn Dynamics>> {
    let ingredients = Ingredients { physics, people, workers };
    Some(match set {
        InstructionSet::Portable => ingredients.on(Portable, precision),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2 => ingredients.on(Avx2::detect()?, precision),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512 => ingredients.on(Avx512::detect()?, precision),
        #[cfg(not(target_arch = "x86_64"))]
        _ => return None,
    })
}

struct Ingredients<'a> {
    physics: Physics,
    people: &'a [Person],
    workers: Workers,
}

impl Ingredients<'_> {
    fn on<I: Isa>(self, isa: I, precision: Precision) -> Box<dyn Dynamics> {
        let model = self.physics.model;
        match precision {
            Precision::Fast => self.with_kernel::<I::F32>(isa, models::fast_kernel(isa, &model)),
            Precision::F32 => self.with_kernel::<I::F32>(isa, models::kernel(isa, &model)),
            Precision::F64 => self.with_kernel::<I::F64>(isa, models::kernel(isa, &model)),
        }
    }

    fn with_kernel<L: Lanes>(self, isa: L::Isa, kernel: Box<dyn Kernel<L>>) -> Box<dyn Dynamics> {
        Box::new(TunedCrowd::new(isa, kernel, self.physics, self.people, self.workers))
    }
}
