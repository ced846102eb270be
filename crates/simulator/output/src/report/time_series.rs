//! The crowd's means over time, in a fixed number of points.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::frame::Stats;

const MOST_POINTS: usize = 600;

/// Sums over some frames in a row.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Sums {
    frames: f64,
    time: f64,
    people: f64,
    speeds: f64,
    forces: f64,
    /// The first frame has no step before it.
    timed: f64,
    step_seconds: f64,
}

impl Sums {
    fn add(&mut self, other: &Self) {
        self.frames += other.frames;
        self.time += other.time;
        self.people += other.people;
        self.speeds += other.speeds;
        self.forces += other.forces;
        self.timed += other.timed;
        self.step_seconds += other.step_seconds;
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct TimeSeries {
    points: Vec<Sums>,
    /// Each point stands for two to the power of this many frames.
    doublings: i32,
}

impl TimeSeries {
    pub fn add(&mut self, time: f64, stats: &Stats) {
        if self.points.last().is_none_or(|last| last.frames >= 2f64.powi(self.doublings)) {
            if self.points.len() == MOST_POINTS {
                super::bounded::merge_pairs(&mut self.points, Sums::add);
                self.doublings += 1;
            }
            self.points.push(Sums::default());
        }
        let (people, last) = (stats.inside as f64, self.points.len() - 1);
        self.points[last].add(&Sums {
            frames: 1.0,
            time,
            people,
            speeds: stats.mean_speed * people,
            forces: stats.mean_force * people,
            timed: f64::from(stats.step_seconds > 0.0),
            step_seconds: stats.step_seconds,
        });
    }

    /// A mean over nothing is null.
    pub fn finish(self) -> Value {
        let means =
            |mean: fn(&Sums) -> f64| self.points.iter().map(|sums| mean(sums) as f32).collect::<Vec<_>>();
        json!({
            "time": means(|sums| sums.time / sums.frames),
            "speed": means(|sums| sums.speeds / sums.people),
            "force": means(|sums| sums.forces / sums.people),
            "step_seconds": means(|sums| sums.step_seconds / sums.timed),
        })
    }
}
