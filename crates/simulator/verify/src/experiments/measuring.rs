//! Measures a simulated run as the real one was measured.

use jostle::{Error, Scenario};
use jostle_model::Vec2;

use super::runs::{RING, Rectangle, Run};
use crate::Trial;
use crate::trial::mean;

const FRAME_RATE: usize = 10;

/// Speeds are taken over this many frames either way, which cancels the sway of real heads.
const HALF_WINDOW: usize = FRAME_RATE / 2;

/// Where one person was, frame by frame.
#[derive(Clone, Default)]
pub struct Track {
    first_frame: usize,
    pub points: Vec<Vec2>,
}

impl Track {
    fn at(&self, frame: usize) -> Option<Vec2> {
        self.points.get(frame.checked_sub(self.first_frame)?).copied()
    }

    fn speed(&self, frame: usize) -> Option<f64> {
        let way = self.at(frame + HALF_WINDOW)?.distance(self.at(frame.checked_sub(HALF_WINDOW)?)?);
        Some(way * FRAME_RATE as f64 / (2 * HALF_WINDOW) as f64)
    }
}

/// By id. Empty unless everyone arrives.
pub fn tracks(trial: &Trial, run: &Run) -> Result<Vec<Track>, Error> {
    let (mut tracks, mut frame) = (Vec::new(), 0);
    let summary = trial.watch(Scenario::from_text(run.scenario), 1.0 / FRAME_RATE as f64, |_, people| {
        for person in people {
            tracks.resize(tracks.len().max(person.id as usize + 1), Track::default());
            let track: &mut Track = &mut tracks[person.id as usize];
            track.points.push(person.position.into());
            track.first_frame = frame + 1 - track.points.len();
        }
        frame += 1;
    })?;
    Ok(if summary.evacuation_time.is_some() { tracks } else { Vec::new() })
}

/// NaN where there is nothing to measure.
#[derive(Clone, Copy)]
pub struct Figures {
    pub flow: f64,
    pub density: f64,
    pub speed: f64,
    pub front_density: f64,
    pub corner_gap: f64,
}

/// All but the gap cover the time from the 10% crossing of the line to the 90% one.
pub fn figures(trial: &Trial, run: &Run) -> Result<Figures, Error> {
    let tracks = tracks(trial, run)?;
    let crossing = |track: &Track| {
        let step =
            track.points.windows(2).position(|step| (step[0].y < run.line) != (step[1].y < run.line))?;
        Some(track.first_frame + step + 1)
    };
    let mut crossings: Vec<usize> = tracks.iter().filter_map(crossing).collect();
    crossings.sort_unstable();
    let (first, last) = (crossings.len() / 10, 9 * crossings.len() / 10);
    let frames = crossings.get(first).map_or(0..0, |&from| from..crossings[last] + 1);

    let inside = |[left, bottom, right, top]: Rectangle, frame: usize| {
        let contains = move |Vec2 { x, y }| (left..=right).contains(&x) && (bottom..=top).contains(&y);
        tracks.iter().filter(move |track| track.at(frame).is_some_and(contains))
    };
    let density = |area: Rectangle| {
        mean(frames.clone().map(|frame| inside(area, frame).count() as f64))
            / (area[2] - area[0])
            / (area[3] - area[1])
    };
    let speed = |frame| mean(inside(run.area, frame).filter_map(|track| track.speed(frame)));
    let turning = |track: &Track| {
        track.points.iter().find(|point| point.x < point.y.min(0.0)).map(|point| point.length())
    };
    let mut gaps: Vec<f64> = tracks.iter().filter(|_| run.corner_gap.is_some()).filter_map(turning).collect();
    gaps.sort_by(f64::total_cmp);
    Ok(Figures {
        flow: (last - first) as f64 * FRAME_RATE as f64 / frames.len().saturating_sub(1) as f64,
        density: density(run.area),
        speed: mean(frames.clone().map(speed).filter(|speed| !speed.is_nan())),
        front_density: run.front.map_or(f64::NAN, |(area, _)| density(area)),
        corner_gap: gaps.get(9 * gaps.len() / 10).copied().unwrap_or(f64::NAN),
    })
}

/// The mean speed along the endless corridor, each their own way, in the second half of `duration`.
pub fn ring_speed(trial: &Trial, counterflow: bool, density: f64, duration: f64) -> Result<f64, Error> {
    let back = if counterflow { -1.0 } else { 1.0 };
    let ring = Scenario::from_text(RING)
        .set("simulation.duration", duration)
        .set("groups.0.density", density / 2.0)
        .set("groups.1.density", density / 2.0)
        .set("groups.1.direction.0", back);
    let mut speeds = Vec::new();
    trial.watch(ring, 0.5, |time, people| {
        let way = |id: u32| if (id as usize) < people.len() / 2 { 1.0 } else { back };
        let along = people.iter().map(|person| person.velocity[0] * way(person.id));
        speeds.extend((time >= duration / 2.0).then(|| mean(along)));
    })?;
    Ok(mean(speeds))
}
