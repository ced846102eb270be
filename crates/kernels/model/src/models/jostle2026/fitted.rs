//! Written by the example `calibrate` of `jostle-verify`. Run that instead of editing this.

pub mod calm {
    pub const CROWDING_SPEED: f64 = 0.794;
    pub const CROWDING_LOSS: f64 = 1.27;
    pub const HEADWAY_TIME: f64 = 1.33;
    pub const HEADWAY_GAP: f64 = 0.154;
    pub const HEADWAY_TAPER: f64 = 4.09;
    pub const CREEP_SPEED: f64 = 0.0686;
    pub const PUSH_SPEED: f64 = 4.0;
    pub const SWERVE: f64 = 2.78;
    pub const RIGHT_BIAS: f64 = 0.191;
    pub const SQUEEZE: f64 = 0.123;
    pub const REPULSION: f64 = 11.4;
    pub const PERSONAL_SPACE: f64 = 0.967;
    pub const WALL_SPACE: f64 = 0.4;
    pub const RELAXATION_TIME: f64 = 0.222;
}

pub mod eager {
    pub const CLOSENESS: f64 = 1.62;
    pub const CROWDING_SPEED: f64 = 0.48;
    pub const CROWDING_LOSS: f64 = 0.7;
    pub const REAR_WEIGHT: f64 = 0.258;
    pub const HEADWAY_TIME: f64 = 1.48;
    pub const CREEP_SPEED: f64 = 0.132;
}

pub mod design {
    pub const CLOSENESS: f64 = 1.29;
    pub const CROWDING_SPEED: f64 = 0.459;
    pub const CROWDING_LOSS: f64 = 0.982;
    pub const REAR_WEIGHT: f64 = 0.264;
    pub const HEADWAY_TIME: f64 = 1.48;
    pub const CREEP_SPEED: f64 = 0.0744;
}
