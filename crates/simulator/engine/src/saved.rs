//! What a checkpoint holds of a run. `docs/checkpoints.md` describes each field.
//!
//! These names are a file format. None may change its meaning, and a new one needs `#[serde(default)]`.

mod building;

use std::collections::BTreeMap;
use std::fmt;

use jostle_model::{Person, Vec2};
use jostle_scenario::{Attribute, Scenario};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

pub use self::building::*;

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

/// Everyone as they were placed and drawn, which another release might do differently.
#[derive(Default, Serialize)]
pub struct SavedRoster {
    id: Vec<u32>,
    x: Vec<f64>,
    y: Vec<f64>,
    vx: Vec<f64>,
    vy: Vec<f64>,
    /// By key.
    #[serde(flatten)]
    attributes: BTreeMap<String, Vec<f64>>,
}

/// A derived one would buffer the flattened columns, at four times their size.
impl<'de> Deserialize<'de> for SavedRoster {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for SavedRoster {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a table of people")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut columns: A) -> Result<Self, A::Error> {
        while let Some(key) = columns.next_key::<String>()? {
            let column = match &*key {
                "id" => {
                    self.id = columns.next_value()?;
                    continue;
                }
                "x" => &mut self.x,
                "y" => &mut self.y,
                "vx" => &mut self.vx,
                "vy" => &mut self.vy,
                _ => self.attributes.entry(key).or_default(),
            };
            *column = columns.next_value()?;
        }
        Ok(self)
    }
}

impl SavedRoster {
    pub fn of(Scenario { setup, people }: &Scenario) -> Self {
        let column = |value: fn(&Person) -> f64| people.iter().map(value).collect();
        let attribute = |attribute: Attribute| {
            (
                attribute.key().into(),
                (0..people.len()).map(|index| setup.attributes[attribute].get(index)).collect(),
            )
        };
        Self {
            id: people.iter().map(|person| person.id).collect(),
            x: column(|person| person.position.x),
            y: column(|person| person.position.y),
            vx: column(|person| person.velocity.x),
            vy: column(|person| person.velocity.y),
            attributes: Attribute::ALL
                .into_iter()
                .filter(|one| setup.building().is_some() || !one.needs_floors())
                .map(attribute)
                .collect(),
        }
    }

    /// An attribute that is newer than the checkpoint stays as the scenario draws it.
    pub fn impose(&self, Scenario { setup, people }: &mut Scenario) -> Result<(), Mismatch> {
        let Self { id, x, y, vx, vy, attributes } = self;
        if !id.iter().eq(people.iter().map(|person| &person.id)) {
            return Err(Mismatch("people"));
        }
        if [x, y, vx, vy].into_iter().chain(attributes.values()).any(|column| column.len() != id.len()) {
            return Err(Mismatch("tables"));
        }
        for (row, person) in people.iter_mut().enumerate() {
            (person.position, person.velocity) = (Vec2::new(x[row], y[row]), Vec2::new(vx[row], vy[row]));
        }
        for attribute in Attribute::ALL {
            let Some(values) = attributes.get(attribute.key()) else { continue };
            values.iter().zip(&mut *people).for_each(|(&value, person)| attribute.apply(value, person));
            setup.attributes[attribute] = values.iter().copied().collect();
        }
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
    #[serde(default)]
    pub blockers: Blockers,
    #[serde(default)]
    pub contacts: Contacts,
    #[serde(default)]
    pub sightings: Sightings,
    pub meters: SavedMeters,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub building: Option<SavedBuilding>,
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
    /// With `routing = "quickest"`, everyone at the last survey: the number of their journey, and of
    /// the gate that they queue at.
    Sightings of Sighting { end: u32, x: f64, y: f64, gate: Option<u32>, }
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
