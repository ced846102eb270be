//! What a checkpoint holds of a run. `docs/checkpoints.md` describes each field.
//!
//! These names are a file format. None may change its meaning, and a new one needs `#[serde(default)]`.

use jostle_model::{Person, Vec2};
use jostle_scenario::{Appearance, Scenario};
use serde::{Deserialize, Serialize};

use crate::{SourceCount, Stability};

/// Why what was saved cannot be taken up.
#[derive(Debug, thiserror::Error)]
#[error("its {0} do not fit its scenario")]
pub struct Mismatch(pub &'static str);

/// A table that is stored as one named list for each column, and the type of its rows.
#[macro_export]
macro_rules! columns {
    ($(#[$doc:meta])* $table:ident of $row:ident { $first:ident: $kind:ty, $($(#[$stored:meta])* $field:ident: $kinds:ty,)* }) => {
        $(#[$doc])*
        #[derive(Default, serde::Serialize, serde::Deserialize)]
        pub struct $table {
            $first: Vec<$kind>,
            $($(#[$stored])* $field: Vec<$kinds>,)*
        }

        pub struct $row {
            pub $first: $kind,
            $(pub $field: $kinds,)*
        }

        impl $table {
            pub fn push(&mut self, row: $row) {
                self.$first.push(row.$first);
                $(self.$field.push(row.$field);)*
            }

            pub fn rows(&self) -> Result<impl ExactSizeIterator<Item = $row>, $crate::saved::Mismatch> {
                if $(self.$field.len() != self.$first.len())||* {
                    return Err($crate::saved::Mismatch("tables"));
                }
                let row = |at: usize| $row { $first: self.$first[at], $($field: self.$field[at],)* };
                Ok((0..self.$first.len()).map(row))
            }
        }
    };
}

columns! {
    /// Everyone as they were placed and drawn, which another release might do differently.
    Roster of Entry {
        id: u32, x: f64, y: f64, vx: f64, vy: f64, speed: f64, radius: f64, mass: f64, start: f64,
    }
}

impl Roster {
    pub fn of(scenario: &Scenario) -> Self {
        let mut roster = Self::default();
        for (person, member) in scenario.people.iter().zip(&scenario.setup.roster) {
            let Person { id, position, velocity, speed, radius, mass, .. } = *person;
            let ([x, y], [vx, vy]) = (position.into(), velocity.into());
            roster.push(Entry { id, x, y, vx, vy, speed, radius, mass, start: member.start });
        }
        roster
    }

    pub fn impose(&self, Scenario { setup, people }: &mut Scenario) -> Result<(), Mismatch> {
        if !self.id.iter().eq(people.iter().map(|person| &person.id)) {
            return Err(Mismatch("people"));
        }
        for ((entry, person), member) in self.rows()?.zip(&mut *people).zip(&mut setup.roster) {
            let Entry { x, y, vx, vy, speed, radius, mass, .. } = entry;
            *person = Person {
                position: Vec2::new(x, y),
                velocity: Vec2::new(vx, vy),
                speed,
                radius,
                mass,
                ..*person
            };
            member.start = entry.start;
        }
        setup.appearance =
            Appearance { colours: std::mem::take(&mut setup.appearance.colours), ..Appearance::of(people) };
        Ok(())
    }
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
    #[serde(rename = "alarms")]
    pub wake_ups: WakeUps,
    pub goal_searches: GoalSearches,
    pub sources: Vec<SourceCount>,
    /// For each entrant, or NaN.
    pub entry_times: Vec<f64>,
    /// For each target, how many have reached it since people last weighed the queues.
    pub passages: Vec<u32>,
    pub choices: Option<Choices>,
    pub meters: Meters,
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
        changes: u8, queued: u8,
    }
}

columns! {
    /// When people start, or have waited enough.
    WakeUps of WakeUp { step: u64, index: u32, }
}

columns! {
    /// From where the way to a personal goal was last searched.
    GoalSearches of GoalSearch {
        index: u32, door_phase: Option<usize>, #[serde(rename = "squeezed")] narrowest: bool,
        x: f64, y: f64, cell: u32,
    }
}

/// What is known of the queues, with `routing = "quickest"`.
#[derive(Serialize, Deserialize)]
pub struct Choices {
    pub round: u32,
    pub queues: Queues,
}

columns! {
    /// By target.
    Queues of Queue { flow: f64, flowing: bool, length: u32, }
}

/// The last reading of the measuring lines.
#[derive(Default, Serialize, Deserialize)]
pub struct Meters {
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
