//! Written by the example `calibrate` of `jostle-verify`. Run that instead of editing this.

pub mod calm {
    pub const CROWDING_SPEED: f64 = 0.824;
    pub const CROWDING_LOSS: f64 = 1.26;
    pub const HEADWAY_TIME: f64 = 1.12;
    pub const HEADWAY_GAP: f64 = 0.317;
    pub const HEADWAY_TAPER: f64 = 3.95;
    pub const CREEP_SPEED: f64 = 0.028;
    pub const PUSH_SPEED: f64 = 4.0;
    pub const SWERVE: f64 = 3.36;
    pub const RIGHT_BIAS: f64 = 0.216;
    pub const SQUEEZE: f64 = 0.3;
    pub const REPULSION: f64 = 28.1;
    pub const PERSONAL_SPACE: f64 = 0.835;
}

pub mod eager {
    pub const CLOSENESS: f64 = 1.51;
    pub const CROWDING_SPEED: f64 = 0.576;
    pub const CROWDING_LOSS: f64 = 0.664;
    pub const REAR_WEIGHT: f64 = 0.334;
    pub const HEADWAY_TIME: f64 = 1.91;
    pub const CREEP_SPEED: f64 = 0.124;
}

pub mod design {
    pub const CLOSENESS: f64 = 1.2;
    pub const CROWDING_SPEED: f64 = 0.503;
    pub const CROWDING_LOSS: f64 = 0.655;
    pub const REAR_WEIGHT: f64 = 0.485;
    pub const HEADWAY_TIME: f64 = 2.44;
    pub const CREEP_SPEED: f64 = 0.0811;
}
