//! What a checkpoint holds of the trajectory files that do more than grow. This is part of its format.

use jostle_engine::columns;
use serde::{Deserialize, Serialize};

columns! {
    PendingRows of PendingRow { frame: u64, time: f64, id: u32, x: f64, y: f64, vx: f32, vy: f32, force: f32,
    } added {
        z: f64,
        floor: u16,
    }
}

/// What a checkpoint holds besides the length of the groups in the file.
#[derive(Serialize, Deserialize)]
pub struct ParquetTail {
    #[serde(with = "serde_bytes")]
    pub footer: Vec<u8>,
    /// Those that do not fill a group yet.
    pub rows: PendingRows,
}

columns! {
    Records of Record { frame: u64, id: u32, pos_x: f64, pos_y: f64, ori_x: f64, ori_y: f64,
    } added {
        z: f64,
        floor: u16,
    }
}

#[derive(Serialize, Deserialize)]
pub struct SqliteTail {
    pub committed_frames: u64,
    pub committed_rows: u64,
    /// With those that are not committed.
    pub frames: u64,
    pub rows: Records,
}
