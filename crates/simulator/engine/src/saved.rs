//! What a checkpoint holds of a run. `docs/checkpoints.md` describes each field.
//!
//! These names are a file format. None may change its meaning, and a new one needs `#[serde(default)]`.

mod building;
mod features;
mod roster;

use serde::{Deserialize, Serialize};

pub use self::building::*;
pub use self::features::*;
pub use self::roster::SavedRoster;

/// Why what was saved cannot be taken up.
#[derive(Debug, thiserror::Error)]
#[error("its {0} do not fit its scenario")]
pub struct Mismatch(pub &'static str);

/// A table that is stored as one named list for each column, and the type of its rows. The columns that were
/// `added` since the first release may be missing.
#[macro_export]
macro_rules! columns {
    ($(#[$doc:meta])* $table:ident of $row:ident { $first:ident: $kind:ty, $($(#[$stored:meta])* $field:ident: $kinds:ty,)* }
        $(added { $($new:ident: $new_kinds:ty,)* })?) => {
        $(#[$doc])*
        #[derive(Default, serde::Serialize, serde::Deserialize)]
        pub struct $table {
            $first: Vec<$kind>,
            $($(#[$stored])* $field: Vec<$kinds>,)*
            $($(#[serde(default)] $new: Vec<$new_kinds>,)*)?
        }

        #[derive(Clone, Copy, PartialEq)]
        pub struct $row {
            pub $first: $kind,
            $(pub $field: $kinds,)*
            $($(pub $new: $new_kinds,)*)?
        }

        impl $table {
            pub fn push(&mut self, row: $row) {
                self.$first.push(row.$first);
                $(self.$field.push(row.$field);)*
                $($(self.$new.push(row.$new);)*)?
            }

            pub fn rows(&self) -> Result<impl ExactSizeIterator<Item = $row>, $crate::saved::Mismatch> {
                if $(self.$field.len() != self.$first.len())||* {
                    return Err($crate::saved::Mismatch("tables"));
                }
                let row = |at: usize| $row { $first: self.$first[at], $($field: self.$field[at],)*
                    $($($new: self.$new.get(at).copied().unwrap_or_default(),)*)? };
                Ok((0..self.$first.len()).map(row))
            }
        }
    };
}

/// A run between two steps. People are named by their `index` in the roster.
#[derive(Default, Serialize, Deserialize)]
pub struct SavedRun {
    pub steps: u64,
    pub person_steps: u64,
    pub last_progress_step: u64,
    pub substeps: u64,
    pub suggested_substep: f64,
    pub stability: Stability,
    pub people: SavedPeople,
    /// That of each person's aim, in the order of the people. Empty if all are 1.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub paces: Vec<f64>,
    #[serde(rename = "alarms")]
    pub wake_ups: WakeUps,
    #[serde(default)]
    pub sleepers: Sleepers,
    pub goal_searches: GoalSearches,
    pub sources: Vec<SourceCount>,
    /// For each entrant, or NaN.
    pub entry_times: Vec<f64>,
    #[serde(default)]
    pub blockers: Blockers,
    #[serde(default)]
    pub contacts: Contacts,
    #[serde(default)]
    pub sightings: Sightings,
    pub meters: SavedMeters,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub building: Option<SavedBuilding>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub turnstiles: Vec<SavedTurnstile>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exposure: Option<Exposure>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parties: Option<SavedParties>,
}

/// How often a run needed more than one explicit step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Stability {
    /// Steps that were cut into sub-steps.
    pub divided_steps: u64,
    /// The most sub-steps in one step.
    pub most_substeps: u32,
    /// Steps in which someone's contact forces were taken implicitly.
    pub implicit_steps: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SourceCount {
    pub released: usize,
    /// Those who are due and find no room.
    pub blocked: usize,
    pub most_blocked: usize,
}

columns! {
    /// Those who are inside.
    SavedPeople of SavedPerson {
        index: u32, x: f64, y: f64, vx: f64, vy: f64, desired_speed: f64, held: bool,
        #[serde(rename = "peak_squeeze")] peak_compression: f64,
        aim_x: f64, aim_y: f64,
        #[serde(rename = "leash")] replan_distance: f64,
        #[serde(rename = "strayed_x")] displacement_x: f64,
        #[serde(rename = "strayed_y")] displacement_y: f64,
        stage: u32, choice: Option<u32>, waits: bool, closest: f32, cell: u32,
    } added { setbacks: u8, alone: bool, }
}

columns! {
    /// When people start, or have waited enough.
    WakeUps of WakeUp { step: u64, index: u32, }
}

columns! {
    /// Those who stand out of reach and are not stepped, by rising index, with the force on each.
    Sleepers of Sleeper { index: u32, force: f64, }
}

columns! {
    /// From where the way to a personal goal was last searched.
    GoalSearches of GoalSearch {
        index: u32, door_phase: Option<usize>, #[serde(rename = "squeezed")] narrowest: bool,
        x: f64, y: f64, cell: u32,
    } added { shut_for_good: bool, }
}

columns! {
    /// Those who stand where routes must lead round them.
    Blockers of Blocker { index: u32, x: f64, y: f64, radius: f64, }
}

columns! {
    /// Who has held up whom, of those who still stand.
    Contacts of Contact { stander: u32, walker: u32, }
}

columns! {
    /// With `routing = "quickest"`, everyone at the last survey: the number of their journey, of
    /// the gate that they queue at and, if others have a say in anyone's, of their target.
    Sightings of Sighting { end: u32, x: f64, y: f64, gate: Option<u32>, } added { target: Option<u32>, }
}

/// The last reading of the measuring lines.
#[derive(Default, Serialize, Deserialize)]
pub struct SavedMeters {
    pub time: f64,
    /// By index, or NaN.
    pub positions: Vec<[f64; 2]>,
    #[serde(rename = "lingering")]
    pub recent: RecentCrossings,
}

columns! {
    /// Those who have crossed a line and are still near it.
    RecentCrossings of RecentCrossing { line: usize, index: u32, counted_forward: bool, last_forward: bool, }
}
