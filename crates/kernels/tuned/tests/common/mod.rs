mod case;

use std::io::Write;
use std::sync::Once;

pub use case::{Case, state};
use jostle_model::Dynamics;
use jostle_tuned::{InstructionSet, Precision, Workers};

pub fn each_back_end(case: &Case, mut check: impl FnMut(&str, Precision, &mut dyn Dynamics)) {
    static REPORT: Once = Once::new();
    REPORT.call_once(|| {
        for set in InstructionSet::ALL.into_iter().filter(|set| !set.is_available()) {
            // Written past the test harness, which would hide it.
            writeln!(std::io::stderr().lock(), "skipped: this CPU lacks the {} back end", set.name())
                .unwrap();
        }
    });
    for set in InstructionSet::ALL {
        for precision in Precision::ALL {
            let name = format!("{} on {} in {}", case.physics.model.name(), set.name(), precision.name());
            let crowd =
                jostle_tuned::crowd(set, precision, case.physics.clone(), &case.people, Workers::default());
            assert_eq!(crowd.is_some(), set.is_available());
            if let Some(mut crowd) = crowd {
                check(&name, precision, &mut *crowd);
            }
        }
    }
}
