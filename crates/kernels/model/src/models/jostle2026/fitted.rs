//! Written by the example `calibrate` of `jostle-verify`. Run that instead of editing this.

pub mod calm {
    pub const MERGING: f64 = 0.35;
    pub const CROWDING_SPEED: f64 = 0.69;
    pub const CROWDING_LOSS: f64 = 1.07;
    pub const HEADWAY_TIME: f64 = 1.77;
    pub const HEADWAY_GAP: f64 = 0.1;
    pub const HEADWAY_TAPER: f64 = 14.8;
    pub const CREEP_SPEED: f64 = 0.0597;
    pub const SWERVE: f64 = 3.67;
    pub const SQUEEZE: f64 = 0.299;
    pub const REPULSION: f64 = 41.2;
    pub const PERSONAL_SPACE: f64 = 0.781;
    pub const WALL_REPULSION: f64 = 38.0;
    pub const WALL_SPACE: f64 = 0.379;
    pub const RELAXATION_TIME: f64 = 0.277;
}

pub mod eager {
    pub const CLOSENESS: f64 = 1.54;
    pub const CROWDING_SPEED: f64 = 0.627;
    pub const CROWDING_LOSS: f64 = 0.789;
    pub const REAR_WEIGHT: f64 = 0.355;
    pub const HEADWAY_TIME: f64 = 1.85;
    pub const CREEP_SPEED: f64 = 0.117;
    pub const WALL_SPACE: f64 = 0.241;
}

pub mod design {
    pub const CLOSENESS: f64 = 1.18;
    pub const CROWDING_SPEED: f64 = 0.658;
    pub const CROWDING_LOSS: f64 = 0.863;
    pub const REAR_WEIGHT: f64 = 0.549;
    pub const HEADWAY_TIME: f64 = 1.81;
    pub const CREEP_SPEED: f64 = 0.0851;
    pub const WALL_SPACE: f64 = 0.305;
}
