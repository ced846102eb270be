//! The constants of `jostle2026`. `docs/models.md` has the equations.

mod fitted;

use self::fitted::calm;
use crate::cutoff::{Cutoff, largest};
use crate::parameters::{Domain, MODEST, RANGE, RELAXATION, SHARE, STRENGTH, parameters};
use crate::person::Person;
use crate::specification::{Defaults, Specification, Spread};

parameters! {
    /// The default model: discs that slow down in a crowd, keep their distance, and squeeze past oncomers.
    Jostle2026 {
        /// R, m.
        reach = 1.1, RANGE;
        /// m.
        closeness = 1.0, Domain { min: 0.1, max: 10.0 };
        /// μ.
        merging = 0.5, SHARE;
        /// B and D, m/s.
        crowding_speed = calm::CROWDING_SPEED, MODEST;
        crowding_loss = calm::CROWDING_LOSS, MODEST;
        /// β.
        rear_weight = 0.0, SHARE;
        /// T, s.
        headway_time = calm::HEADWAY_TIME, Domain { min: 1e-3, max: 100.0 };
        /// l, m.
        headway_gap = calm::HEADWAY_GAP, MODEST;
        /// κ, 1/m.
        headway_taper = calm::HEADWAY_TAPER, MODEST;
        /// v_c and v_p, m/s.
        creep_speed = calm::CREEP_SPEED, MODEST;
        push_speed = 4.0, MODEST;
        /// s_o and s_f.
        swerve = calm::SWERVE, MODEST;
        overtaking = 0.1, MODEST;
        /// b, m.
        right_bias = 0.2, Domain { min: -10.0, max: 10.0 };
        /// σ.
        squeeze = calm::SQUEEZE, SHARE;
        /// A, m/s², and P, m.
        repulsion = calm::REPULSION, STRENGTH;
        personal_space = calm::PERSONAL_SPACE, RANGE;
        wall_repulsion = calm::WALL_REPULSION, STRENGTH;
        wall_space = calm::WALL_SPACE, RANGE;
        /// k, 1/s².
        contact_stiffness = 80.0, STRENGTH;
        /// τ, s.
        relaxation_time = calm::RELAXATION_TIME, RELAXATION;
        /// m/s^1.5.
        noise = 0.15, MODEST;
    }
}

/// How a crowd behaves. Each has its own values of a few constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motivation {
    Calm,
    Eager,
    Design,
}

impl Motivation {
    /// The default first.
    pub const ALL: [(&str, Self); 3] =
        [("calm", Self::Calm), ("eager", Self::Eager), ("design", Self::Design)];
}

impl Jostle2026 {
    /// Distances are reckoned as if everyone had this radius, in m, and the same gaps. No more of a body yields.
    pub const RADIUS: f64 = 0.19;

    /// Nobody is faster than would take them, in this many seconds, to this share of the distance at which they
    /// touch another. But anyone may move at this speed, in m/s.
    pub const BRAKING_TIME: f64 = 0.1;
    pub const CORE: f64 = 0.6;
    pub const SHUFFLE: f64 = 0.1;

    /// Whoever is this much nearer still, in m, has been run into, and must be free to get away. They do so at up to
    /// this speed, in m/s: the forces alone would fling someone whom a lift's rider steps onto.
    pub const OVERRUN: f64 = 0.01;
    pub const ESCAPE: f64 = 2.5;

    /// Someone this far to one side, in m, is passed on the other without hesitation.
    pub const DECISIVE: f64 = 0.1;

    /// The speed behind someone grows without bound as they pass out of reach, at this rate, in m/s.
    pub const RELEASE: f64 = 0.07;

    /// Someone who comes head-on is followed as if they were this much further away, in m: not at all.
    pub const UNFOLLOWED: f64 = 2.0;

    /// The mean free speed, in m/s. Slower people give way to oncomers in proportion to theirs, so that they press on
    /// as hard. Otherwise they would lock for good in a narrow passage, as everyone would on a narrow stair.
    pub const USUAL_SPEED: f64 = 1.4;

    /// That sets in below this speed, in m/s, and at this rate, in s/m. The fitted crowds have nobody so slow.
    pub const SLOW: f64 = 0.85;
    pub const FIRMING: f64 = 5.0;

    /// Even the slowest give way to this share of a push, which keeps them out of walls and of each other.
    pub const LEAST_GIVE: f64 = 0.25;

    /// Keeps the divisors above zero.
    pub const TINY: f64 = 1e-6;

    pub fn with(motivation: Motivation) -> Self {
        macro_rules! fitted {
            ($set:ident) => {
                Self {
                    closeness: fitted::$set::CLOSENESS,
                    crowding_speed: fitted::$set::CROWDING_SPEED,
                    crowding_loss: fitted::$set::CROWDING_LOSS,
                    rear_weight: fitted::$set::REAR_WEIGHT,
                    headway_time: fitted::$set::HEADWAY_TIME,
                    creep_speed: fitted::$set::CREEP_SPEED,
                    wall_space: fitted::$set::WALL_SPACE,
                    ..Self::default()
                }
            };
        }
        match motivation {
            Motivation::Calm => Self::default(),
            Motivation::Eager => fitted!(eager),
            Motivation::Design => fitted!(design),
        }
    }
}

impl Specification for Jostle2026 {
    fn defaults(&self) -> Defaults {
        let (speed, radius) =
            (Spread::Normal { mean: Self::USUAL_SPEED, sd: 0.18 }, Spread::Fixed(Self::RADIUS));
        Defaults { dt: self.longest_substep(), first_dt: 0.02, speed, radius }
    }

    fn has_bodies(&self) -> bool {
        true
    }

    /// Every term ends at a finite distance.
    fn force_range(&self, people: &[Person], _: f64) -> Cutoff {
        let radius = largest(people, |person| person.radius);
        let gap = |distance: f64, radii: f64| (distance - radii * Self::RADIUS).max(0.0);
        Cutoff {
            people: 2.0 * radius + gap(self.reach.max(self.personal_space) / self.closeness, 2.0),
            walls: radius + gap(self.wall_space, 1.0),
        }
    }

    /// Two who run at each other must not close the gap between their cores in one step.
    fn longest_substep(&self) -> f64 {
        Self::BRAKING_TIME / 2.0
    }

    fn force_scale(&self, _: &Person) -> f64 {
        self.repulsion
    }

    fn derived_constants(&self) -> Vec<(&'static str, f64)> {
        vec![
            ("radius", Self::RADIUS),
            ("braking_time", Self::BRAKING_TIME),
            ("core", Self::CORE),
            ("shuffle", Self::SHUFFLE),
            ("overrun", Self::OVERRUN),
            ("escape", Self::ESCAPE),
            ("decisive", Self::DECISIVE),
            ("release", Self::RELEASE),
            ("unfollowed", Self::UNFOLLOWED),
            ("usual_speed", Self::USUAL_SPEED),
            ("slow", Self::SLOW),
            ("firming", Self::FIRMING),
            ("least_give", Self::LEAST_GIVE),
            ("tiny", Self::TINY),
        ]
    }
}
