//! The production kernels, written once over `jostle-simd`. `docs/architecture.md` explains the design.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.

mod anchor;
mod columns;
mod crowd;
mod displacements;
mod kernel;
mod laws;
mod motion;
mod nearby_walls;
mod occlusion;
mod pairs;
mod search;
mod steering;
mod strips;
mod verlet_lists;
mod wall_table;
mod workers;

use jostle_model::{Dynamics, Model, Person, Physics};
#[cfg(target_arch = "x86_64")]
use jostle_simd::{Avx2, Avx512};
use jostle_simd::{Isa, Lanes, Portable};

use crate::crowd::TunedCrowd;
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
    let request = Request { physics, people, workers };
    Some(match set {
        InstructionSet::Portable => request.on(Portable, precision),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx2 => request.on(Avx2::detect()?, precision),
        #[cfg(target_arch = "x86_64")]
        InstructionSet::Avx512 => request.on(Avx512::detect()?, precision),
        #[cfg(not(target_arch = "x86_64"))]
        _ => return None,
    })
}

struct Request<'a> {
    physics: Physics,
    people: &'a [Person],
    workers: Workers,
}

impl Request<'_> {
    fn on<I: Isa>(self, isa: I, precision: Precision) -> Box<dyn Dynamics> {
        match (precision, self.physics.model) {
            // A range of centimetres needs accurate roots, which leaves the other laws nothing to save.
            (Precision::Fast, Model::Helbing1995(model)) => {
                self.with_law(isa, laws::Helbing1995::<I::F32, true>::new(isa, &model))
            }
            (Precision::Fast | Precision::F32, _) => self.with_lanes::<I::F32>(isa),
            (Precision::F64, _) => self.with_lanes::<I::F64>(isa),
        }
    }

    fn with_lanes<L: Lanes>(self, isa: L::Isa) -> Box<dyn Dynamics> {
        match self.physics.model {
            Model::Helbing1995(model) => self.with_law(isa, laws::Helbing1995::<L, false>::new(isa, &model)),
            Model::Helbing2000(model) => self.with_law(isa, laws::Helbing2000::<L>::new(isa, &model)),
            Model::Calibrated(model) => self.with_law(isa, laws::Calibrated::<L>::new(isa, &model)),
        }
    }

    fn with_law<L: Lanes, W: laws::Law<L>>(self, isa: L::Isa, law: W) -> Box<dyn Dynamics> {
        Box::new(TunedCrowd::new(isa, law, self.physics, self.people, self.workers))
    }
}
