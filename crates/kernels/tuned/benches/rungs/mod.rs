//! The tuned kernels as rungs of the ladder. `jostle-bench` includes this file too, which keeps the lab
//! out of the production crate's dependencies.

use jostle_ladder::{Rung, on_walkway};
use jostle_model::{Dynamics, Person, Physics};
use jostle_tuned::{InstructionSet, Precision, Workers, crowd};

/// Every precision on every instruction set of this CPU, over all pairs on one thread.
pub fn tuned_rungs() -> Vec<Rung> {
    let mut rungs = Vec::new();
    for precision in Precision::ALL {
        for set in InstructionSet::ALL.into_iter().filter(|set| set.is_available()) {
            let name = format!("tuned_{}", precision.name());
            rungs.push(Rung::new(&name, set.name(), precision.error(), move |walkway| {
                on_walkway(walkway, |physics, people| {
                    crowd(set, precision, physics, people, Workers::default()).expect("the set is available")
                })
            }));
        }
    }
    rungs
}

/// The back end that users run, on one thread.
#[allow(dead_code, reason = "not all who include this file need it")]
pub fn default_back_end(set: InstructionSet) -> impl Fn(Physics, &[Person]) -> Box<dyn Dynamics> {
    move |physics, people| {
        crowd(set, Precision::F32, physics, people, Workers::default()).expect("the set is available")
    }
}
