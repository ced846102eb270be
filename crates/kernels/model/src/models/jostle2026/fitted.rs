//! Written by the example `calibrate` of `jostle-verify`. Run that instead of editing this.

pub mod calm {
    pub const CROWDING_SPEED: f64 = 0.745;
    pub const CROWDING_LOSS: f64 = 1.21;
    pub const HEADWAY_TIME: f64 = 1.71;
    pub const HEADWAY_GAP: f64 = 0.101;
    pub const HEADWAY_TAPER: f64 = 7.69;
    pub const CREEP_SPEED: f64 = 0.0802;
    pub const SWERVE: f64 = 3.42;
    pub const SQUEEZE: f64 = 0.257;
    pub const REPULSION: f64 = 49.9;
    pub const PERSONAL_SPACE: f64 = 0.768;
    pub const WALL_REPULSION: f64 = 34.7;
    pub const WALL_SPACE: f64 = 0.378;
    pub const RELAXATION_TIME: f64 = 0.224;
}

pub mod eager {
    pub const CLOSENESS: f64 = 1.6;
    pub const CROWDING_SPEED: f64 = 0.55;
    pub const CROWDING_LOSS: f64 = 0.754;
    pub const REAR_WEIGHT: f64 = 0.322;
    pub const HEADWAY_TIME: f64 = 1.52;
    pub const CREEP_SPEED: f64 = 0.142;
    pub const WALL_SPACE: f64 = 0.231;
}

pub mod design {
    pub const CLOSENESS: f64 = 1.24;
    pub const CROWDING_SPEED: f64 = 0.503;
    pub const CROWDING_LOSS: f64 = 0.858;
    pub const REAR_WEIGHT: f64 = 0.36;
    pub const HEADWAY_TIME: f64 = 1.96;
    pub const CREEP_SPEED: f64 = 0.0766;
    pub const WALL_SPACE: f64 = 0.304;
}
