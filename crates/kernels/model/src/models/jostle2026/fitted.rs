//! Written by the example `calibrate` of `jostle-verify`. Run that instead of editing this.

pub mod calm {
    pub const MERGING: f64 = 0.496;
    pub const CROWDING_SPEED: f64 = 0.791;
    pub const CROWDING_LOSS: f64 = 1.33;
    pub const HEADWAY_TIME: f64 = 1.73;
    pub const HEADWAY_GAP: f64 = 0.107;
    pub const HEADWAY_TAPER: f64 = 7.5;
    pub const CREEP_SPEED: f64 = 0.109;
    pub const SWERVE: f64 = 3.1;
    pub const SQUEEZE: f64 = 0.279;
    pub const REPULSION: f64 = 32.2;
    pub const PERSONAL_SPACE: f64 = 0.8;
    pub const WALL_REPULSION: f64 = 30.3;
    pub const WALL_SPACE: f64 = 0.373;
    pub const RELAXATION_TIME: f64 = 0.274;
}

pub mod eager {
    pub const CLOSENESS: f64 = 1.56;
    pub const CROWDING_SPEED: f64 = 0.644;
    pub const CROWDING_LOSS: f64 = 0.815;
    pub const REAR_WEIGHT: f64 = 0.385;
    pub const HEADWAY_TIME: f64 = 1.65;
    pub const CREEP_SPEED: f64 = 0.146;
    pub const WALL_SPACE: f64 = 0.229;
}

pub mod design {
    pub const CLOSENESS: f64 = 1.31;
    pub const CROWDING_SPEED: f64 = 0.534;
    pub const CROWDING_LOSS: f64 = 1.21;
    pub const REAR_WEIGHT: f64 = 0.344;
    pub const HEADWAY_TIME: f64 = 1.8;
    pub const CREEP_SPEED: f64 = 0.0612;
    pub const WALL_SPACE: f64 = 0.225;
}
