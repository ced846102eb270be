//! Cuts arcs and ellipses into chords.

use std::f64::consts::{FRAC_PI_8, TAU};

use jostle_model::Vec2;

const MOST_CHORDS: f64 = 720.0;

#[derive(Clone, Copy)]
pub struct Pen {
    /// How far a chord may lie from its curve.
    pub tolerance: f64,
}

impl Pen {
    /// The points between two corners. A bulge is the tangent of a quarter of the angle that the side turns by.
    pub fn bulge(self, start: Vec2, end: Vec2, bulge: f64) -> Vec<Vec2> {
        if bulge.abs() <= 1e-6 {
            return Vec::new();
        }
        let centre = start.midpoint(end) + (end - start).perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
        let arc = self.arc(centre, start.distance(centre), (start - centre).to_angle(), 4.0 * bulge.atan());
        arc[1..arc.len() - 1].to_vec()
    }

    pub fn arc(self, centre: Vec2, radius: f64, start: f64, turn: f64) -> Vec<Vec2> {
        self.angles(radius, start, turn).map(|angle| centre + Vec2::from_angle(angle) * radius).collect()
    }

    /// `start` and `turn` are of the parameter, which is no angle.
    pub fn ellipse(self, centre: Vec2, [major, minor]: [Vec2; 2], start: f64, turn: f64) -> Vec<Vec2> {
        let directions = self.angles(major.length().max(minor.length()), start, turn).map(Vec2::from_angle);
        directions.map(|along| centre + major * along.x + minor * along.y).collect()
    }

    /// From `start` to the end of the turn, both included.
    fn angles(self, radius: f64, start: f64, turn: f64) -> impl Iterator<Item = f64> {
        let step = (8.0 * self.tolerance / radius.abs()).sqrt().min(FRAC_PI_8);
        let chords = ((turn.abs() / step).ceil().min(MOST_CHORDS) as u32).max(1);
        (0..=chords).map(move |chord| start + turn * f64::from(chord) / f64::from(chords))
    }
}

/// Anticlockwise, and a full turn if the two are the same.
pub fn sweep(start: f64, end: f64) -> f64 {
    let turn = (end - start).rem_euclid(TAU);
    if turn < 1e-6 { TAU } else { turn }
}
