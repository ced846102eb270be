//! Written by the example `calibrate` of `jostle-verify`. Run that instead of editing this.

pub mod calm {
    pub const MERGING: f64 = 0.307;
    pub const CROWDING_SPEED: f64 = 0.802;
    pub const CROWDING_LOSS: f64 = 1.26;
    pub const HEADWAY_TIME: f64 = 1.24;
    pub const HEADWAY_GAP: f64 = 0.229;
    pub const HEADWAY_TAPER: f64 = 6.64;
    pub const CREEP_SPEED: f64 = 0.0807;
    pub const SWERVE: f64 = 3.0;
    pub const SQUEEZE: f64 = 0.286;
    pub const REPULSION: f64 = 21.1;
    pub const PERSONAL_SPACE: f64 = 0.83;
    pub const WALL_REPULSION: f64 = 45.7;
    pub const WALL_SPACE: f64 = 0.397;
    pub const RELAXATION_TIME: f64 = 0.263;
}

pub mod eager {
    pub const WALL_SPACE: f64 = 0.33;
    pub const CLOSENESS: f64 = 1.55;
    pub const CROWDING_SPEED: f64 = 0.609;
    pub const CROWDING_LOSS: f64 = 0.894;
    pub const REAR_WEIGHT: f64 = 0.255;
    pub const HEADWAY_TIME: f64 = 1.19;
    pub const CREEP_SPEED: f64 = 0.147;
}

pub mod design {
    pub const WALL_SPACE: f64 = 0.33;
    pub const CLOSENESS: f64 = 1.18;
    pub const CROWDING_SPEED: f64 = 0.505;
    pub const CROWDING_LOSS: f64 = 0.719;
    pub const REAR_WEIGHT: f64 = 0.377;
    pub const HEADWAY_TIME: f64 = 1.44;
    pub const CREEP_SPEED: f64 = 0.117;
}
