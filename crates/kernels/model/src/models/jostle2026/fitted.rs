//! Written by the example `calibrate` of `jostle-verify`. Run that instead of editing this.

pub mod calm {
    pub const MERGING: f64 = 0.404;
    pub const CROWDING_SPEED: f64 = 0.649;
    pub const CROWDING_LOSS: f64 = 1.01;
    pub const HEADWAY_TIME: f64 = 1.58;
    pub const HEADWAY_GAP: f64 = 0.152;
    pub const HEADWAY_TAPER: f64 = 13.4;
    pub const CREEP_SPEED: f64 = 0.092;
    pub const SWERVE: f64 = 3.42;
    pub const SQUEEZE: f64 = 0.288;
    pub const REPULSION: f64 = 31.9;
    pub const PERSONAL_SPACE: f64 = 0.822;
    pub const WALL_REPULSION: f64 = 46.7;
    pub const WALL_SPACE: f64 = 0.375;
    pub const RELAXATION_TIME: f64 = 0.272;
}

pub mod eager {
    pub const CLOSENESS: f64 = 1.57;
    pub const CROWDING_SPEED: f64 = 0.558;
    pub const CROWDING_LOSS: f64 = 0.721;
    pub const REAR_WEIGHT: f64 = 0.336;
    pub const HEADWAY_TIME: f64 = 1.62;
    pub const CREEP_SPEED: f64 = 0.106;
    pub const WALL_SPACE: f64 = 0.251;
}

pub mod design {
    pub const CLOSENESS: f64 = 1.32;
    pub const CROWDING_SPEED: f64 = 0.45;
    pub const CROWDING_LOSS: f64 = 0.885;
    pub const REAR_WEIGHT: f64 = 0.385;
    pub const HEADWAY_TIME: f64 = 1.35;
    pub const CREEP_SPEED: f64 = 0.0634;
    pub const WALL_SPACE: f64 = 0.213;
}
