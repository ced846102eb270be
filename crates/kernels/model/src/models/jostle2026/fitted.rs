//! Written by the example `calibrate` of `jostle-verify`. Run that instead of editing this.

pub mod calm {
    pub const CROWDING_SPEED: f64 = 0.683;
    pub const CROWDING_LOSS: f64 = 1.08;
    pub const HEADWAY_TIME: f64 = 1.8;
    pub const HEADWAY_GAP: f64 = 0.1;
    pub const HEADWAY_TAPER: f64 = 8.61;
    pub const CREEP_SPEED: f64 = 0.109;
    pub const SWERVE: f64 = 3.49;
    pub const SQUEEZE: f64 = 0.284;
    pub const REPULSION: f64 = 50.0;
    pub const PERSONAL_SPACE: f64 = 0.767;
    pub const WALL_REPULSION: f64 = 23.0;
    pub const WALL_SPACE: f64 = 0.368;
    pub const RELAXATION_TIME: f64 = 0.235;
}

pub mod eager {
    pub const CLOSENESS: f64 = 1.62;
    pub const CROWDING_SPEED: f64 = 0.507;
    pub const CROWDING_LOSS: f64 = 0.728;
    pub const REAR_WEIGHT: f64 = 0.288;
    pub const HEADWAY_TIME: f64 = 1.27;
    pub const CREEP_SPEED: f64 = 0.129;
    pub const WALL_SPACE: f64 = 0.25;
}

pub mod design {
    pub const CLOSENESS: f64 = 1.29;
    pub const CROWDING_SPEED: f64 = 0.42;
    pub const CROWDING_LOSS: f64 = 0.855;
    pub const REAR_WEIGHT: f64 = 0.308;
    pub const HEADWAY_TIME: f64 = 1.89;
    pub const CREEP_SPEED: f64 = 0.064;
    pub const WALL_SPACE: f64 = 0.237;
}
