//! The records that the host and the shaders share. Each is declared once, and gives its own WGSL.

use bytemuck::{Pod, Zeroable};
use jostle_model::Vec2;

pub const WORKGROUP: u32 = 64;
/// The cells that one workgroup scans.
pub const BLOCK: u32 = 1024;
/// A place is held to 2⁻³⁰ m, and the size of a cell to 2⁻⁶ m.
pub const FRACTION_BITS: u32 = 30;
pub const CELL_BITS: u32 = 6;
pub const NONE: u32 = u32::MAX;
/// In place of infinity, which shaders need not support.
pub const FAR: f32 = 1e30;
/// Set in the index of someone who has not started.
pub const HELD: u32 = 1 << 31;

/// A point in fixed point: the whole metres of `x` and `y`, and then their fractions.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct FixedPoint([i32; 4]);

const FRACTIONS: f64 = (1u32 << FRACTION_BITS) as f64;

impl From<Vec2> for FixedPoint {
    fn from(point: Vec2) -> Self {
        let [x, y] = (point * FRACTIONS).round().to_array().map(|units| units as i64);
        let fraction = (1 << FRACTION_BITS) - 1;
        Self([x >> FRACTION_BITS, y >> FRACTION_BITS, x & fraction, y & fraction].map(|part| part as i32))
    }
}

impl From<FixedPoint> for Vec2 {
    fn from(FixedPoint(parts): FixedPoint) -> Self {
        let [x, y, x_fraction, y_fraction] = parts.map(f64::from);
        Vec2::new(x, y) + Vec2::new(x_fraction, y_fraction) / FRACTIONS
    }
}

pub fn narrow(vector: Vec2) -> [f32; 2] {
    vector.as_vec2().to_array()
}

pub fn widen(vector: [f32; 2]) -> Vec2 {
    vector.map(f64::from).into()
}

// The names that these have in the shaders.
type Pair = [f32; 2];
type Counter = u32;
const ALIASES: &str = "alias Pair = vec2f;\nalias Counter = atomic<u32>;\n";

/// WGSL aligns a `FixedPoint` to 16 bytes and a `Pair` to 8, so those come first.
macro_rules! records {
    ($($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $field:ident: $kind:ident,)* })*) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Default, Pod, Zeroable)]
            #[repr(C)]
            pub struct $name {
                $($(#[$about])* pub $field: $kind,)*
            }
        )*

        pub fn declarations() -> String {
            [ALIASES, $(concat!(
                "struct ", stringify!($name), " { ", $(stringify!($field), ": ", stringify!($kind), ", ",)* "}\n"
            )),*].concat()
        }
    };
}

records! {
    /// What stays the same during a run.
    World {
        period_start: FixedPoint,
        period_length: FixedPoint,
        /// The rows of cells that a person looks at: 3, or 9 with periodic images.
        spans: u32,
        /// The slots in each half of a column.
        capacity: u32,
        /// A power of two.
        cells: u32,
        row_length: u32,
        cell_size: u32,
        people_cutoff: f32,
        wall_cutoff: f32,
        dt: f32,
        /// The range of a sub-step.
        shortest: f32,
        longest: f32,
        replan_interval: u32,
        /// 0 if nobody follows a floor field.
        survey_interval: u32,
        /// Nobody has more wall faces in range.
        most_faces: u32,
        /// The slots that a kernel works on, if it meets pairs.
        first_slot: u32,
        slice_length: u32,
        /// Rows of the tables.
        legs: u32,
        zones: u32,
        zones_end: u32,
        wall_tree: u32,
        wall_tree_end: u32,
    }

    /// Where the run stands.
    Clock {
        /// No step is begun after this one, and no attempt that might take anyone through more pairs. These come
        /// first, being all that the host writes during a run.
        last_step: u32,
        pairs_left: u32,
        /// How many people it holds.
        fullest_cell: Counter,
        step: u32,
        /// Those who were put on the device, and those of them who have left.
        population: u32,
        arrived: Counter,
        /// How many people an accepted attempt has left to be steered and sorted.
        moved: u32,
        /// The next attempt, which is the first of `pieces` that make up what is `left` of the step.
        dt: f32,
        step_key: u32,
        pieces: u32,
        left: f32,
        suggested: f32,
        /// The sub-steps of this step, and of all.
        taken: u32,
        counter_low: u32,
        counter_high: u32,
        /// What came of the attempt. The load is held as its bits.
        load: Counter,
        implicit: Counter,
        step_was_implicit: u32,
        divided_steps: u32,
        most_substeps: u32,
        implicit_steps: u32,
        last_progress: Counter,
        /// Whether the driver has ended a loop early.
        cut_short: Counter,
    }

    Motion {
        velocity: Pair,
        heading: Pair,
    }

    Body {
        radius: f32,
        mass: f32,
        speed: f32,
        stream: u32,
    }

    /// Both are measured from where the person was last steered.
    Aim {
        offset: Pair,
        displacement: Pair,
    }

    Status {
        index: u32,
        replan_distance: f32,
        force: f32,
        peak_pressure: f32,
    }

    /// What only the router needs of a person.
    RouteRecord {
        leg: u32,
        cell: u32,
        closest: f32,
        free_speed: f32,
        /// The step at which they start, if they are held.
        release: u32,
        /// Whether they were at the last survey.
        is_alone: u32,
    }

    Arrival {
        place: FixedPoint,
        index: u32,
        reached: u32,
        step: u32,
        peak_pressure: f32,
    }
}
