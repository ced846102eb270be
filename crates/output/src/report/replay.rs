//! The frames of the replay, thinned as they come so that they never outgrow the page.

use jostle_model::Vec2;
use jostle_scenario::Setup;

use crate::frames::Row;
use crate::scene;

/// What the page takes for one person in its list, for a frame, and at least for one person in a frame.
const PERSON_BYTES: usize = 5;
const FRAME_BYTES: usize = 28;
const SAMPLE_BYTES: usize = 7;

/// Frames are dropped before people are, down to half of this many.
const FRAMES_BEFORE_PEOPLE: usize = 128;
/// More than this would only add to the time that the page takes to open.
const MOST_FRAMES: usize = 16_384;

/// Speed and force are kept as this many steps for each unit of their square root.
pub const SPEED_STEPS: f32 = 64.0;
pub const FORCE_STEPS: f32 = 4.0;

#[derive(Clone, Copy)]
struct Sample {
    index: u32,
    /// In 65535ths of the frame's box.
    place: [u16; 2],
    speed: u8,
    force: u8,
}

struct Frame {
    number: u64,
    time: f64,
    corner: [f32; 2],
    size: [f32; 2],
    samples: Vec<Sample>,
}

pub struct Replay {
    frames: Vec<Frame>,
    /// Of the frame that is coming in: its samples, and their positions.
    samples: Vec<Sample>,
    places: Vec<[f32; 2]>,
    origin: Vec2,
    people: usize,
    budget: usize,
    kept: usize,
    /// One frame in this many is kept.
    pub frame_stride: u64,
    /// How often the crowd has been halved.
    halvings: u32,
}

impl Replay {
    /// `budget` is the most bytes that it may take in the page.
    pub fn new(people: usize, inside: usize, origin: Vec2, budget: usize) -> Self {
        let mut halvings = 0;
        // There must be room for a few frames and the list of people.
        while (inside * SAMPLE_BYTES * 16 + people * PERSON_BYTES * 4) >> halvings > budget {
            halvings += 1;
        }
        let (frames, samples, places) = Default::default();
        Self { frames, samples, places, origin, people, budget, kept: 0, frame_stride: 1, halvings }
    }

    /// One person in this many is shown.
    pub fn people_stride(&self) -> u64 {
        1 << self.halvings
    }

    /// The golden ratio picks evenly without making stripes in a crowd that stands in rows.
    #[inline]
    fn shows(halvings: u32, index: u32) -> bool {
        index.wrapping_mul(0x9e37_79b9) <= u32::MAX >> halvings
    }

    pub fn wants(&self, frame: u64) -> bool {
        frame.is_multiple_of(self.frame_stride)
    }

    pub fn last_time(&self) -> Option<f64> {
        self.frames.last().map(|frame| frame.time)
    }

    pub fn add(&mut self, rows: &[Row]) {
        for row in rows.iter().filter(|row| Self::shows(self.halvings, row.index)) {
            let speed = ((row.velocity.length_squared() as f32).sqrt().sqrt() * SPEED_STEPS + 0.5) as u8;
            let force = ((row.force as f32).sqrt() * FORCE_STEPS + 0.5) as u8;
            self.samples.push(Sample { index: row.index, place: [0; 2], speed, force });
            self.places.push((row.position - self.origin).as_vec2().into());
        }
    }

    pub fn end_frame(&mut self, number: u64, time: f64) {
        let mut corner = self.places.first().copied().unwrap_or_default();
        let mut far = corner;
        for place in &self.places {
            for axis in 0..2 {
                corner[axis] = if place[axis] < corner[axis] { place[axis] } else { corner[axis] };
                far[axis] = if place[axis] > far[axis] { place[axis] } else { far[axis] };
            }
        }
        let size = [0, 1].map(|axis| (far[axis] - corner[axis]).max(1.0));
        let steps = size.map(|side| f32::from(u16::MAX) / side);
        let placed = self.samples.drain(..).zip(self.places.drain(..)).map(|(sample, place)| Sample {
            place: [0, 1].map(|axis| ((place[axis] - corner[axis]) * steps[axis] + 0.5) as u16),
            ..sample
        });
        let samples: Vec<Sample> = placed.collect();
        self.kept += samples.len();
        self.frames.push(Frame { number, time, corner, size, samples });
        while self.least_size() > self.budget || self.frames.len() > MOST_FRAMES {
            self.thin();
        }
    }

    fn least_size(&self) -> usize {
        (self.people >> self.halvings) * PERSON_BYTES
            + self.frames.len() * FRAME_BYTES
            + self.kept * SAMPLE_BYTES
    }

    fn thin(&mut self) {
        if self.frames.len() > FRAMES_BEFORE_PEOPLE {
            self.frame_stride *= 2;
            self.frames.retain(|frame| frame.number.is_multiple_of(self.frame_stride));
        } else {
            self.halvings += 1;
            for frame in &mut self.frames {
                frame.samples.retain(|sample| Self::shows(self.halvings, sample.index));
                frame.samples.shrink_to_fit();
            }
        }
        self.kept = self.frames.iter().map(|frame| frame.samples.len()).sum();
    }

    /// The bytes that `page/data.js` reads.
    pub fn encode(&mut self, setup: &Setup) -> Vec<u8> {
        loop {
            let bytes = self.encode_as_it_is(setup);
            if bytes.len() <= self.budget {
                return bytes;
            }
            self.thin();
        }
    }

    fn encode_as_it_is(&self, setup: &Setup) -> Vec<u8> {
        let shown: Vec<u32> =
            (0..self.people as u32).filter(|&index| Self::shows(self.halvings, index)).collect();
        let mut bytes = Vec::with_capacity(self.least_size() + self.least_size() / 16);
        bytes.extend(
            [shown.len(), self.frames.len()].map(|count| (count as u32).to_le_bytes()).as_flattened(),
        );
        for &index in &shown {
            bytes.extend(scene::colour(setup, index as usize));
            bytes.extend(setup.looks.radii[index as usize].to_le_bytes());
        }
        for Frame { time, corner, size, samples, .. } in &self.frames {
            bytes.extend(time.to_le_bytes());
            bytes.extend([corner[0], corner[1], size[0], size[1]].map(f32::to_le_bytes).as_flattened());
            bytes.extend((samples.len() as u32).to_le_bytes());
            let mut next = 0;
            for &Sample { index, place, speed, force } in samples {
                // How many of the list are skipped, seven bits at a time.
                let mut gap = if shown[next] == index { 0 } else { gallop(&shown[next..], index) };
                next += gap + 1;
                while gap >= 128 {
                    bytes.push(gap as u8 | 128);
                    gap >>= 7;
                }
                let [x, y] = place.map(u16::to_le_bytes);
                bytes.extend_from_slice(&[gap as u8, x[0], x[1], y[0], y[1], speed, force]);
            }
        }
        bytes
    }
}

/// Where `index` is in a rising list, given that it is likely to be near the start.
fn gallop(list: &[u32], index: u32) -> usize {
    let mut end = 2;
    while end < list.len() && list[end] < index {
        end *= 2;
    }
    list[..end.min(list.len())].partition_point(|&other| other < index)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(people: u32, frames: u64) -> Replay {
        let row = |index| Row {
            index,
            id: index,
            position: Vec2::splat(index.into()),
            velocity: Vec2::X,
            force: 9.0,
        };
        let rows: Vec<Row> = (0..people).map(row).collect();
        let mut replay = Replay::new(rows.len(), rows.len(), Vec2::ZERO, 200_000);
        for number in 0..frames {
            if replay.wants(number) {
                replay.add(&rows);
                replay.end_frame(number, number as f64);
                assert!(replay.least_size() <= 200_000);
            }
        }
        replay
    }

    #[test]
    fn a_short_run_is_kept_whole() {
        let replay = after(50, 400);
        assert_eq!((replay.frame_stride, replay.people_stride(), replay.kept), (1, 1, 50 * 400));
    }

    #[test]
    fn a_long_run_loses_frames_evenly_and_keeps_everyone() {
        let replay = after(50, 100_000);
        assert_eq!(replay.people_stride(), 1);
        assert!(
            replay
                .frames
                .iter()
                .map(|frame| frame.number)
                .eq((0..100_000).step_by(replay.frame_stride as usize))
        );
        assert!(replay.least_size() > 100_000);
    }

    #[test]
    fn a_large_crowd_shows_the_same_people_in_every_frame() {
        let replay = after(20_000, 1000);
        let people = |frame: &Frame| frame.samples.iter().map(|sample| sample.index).collect::<Vec<_>>();
        let first = people(&replay.frames[0]);
        assert!(replay.frames.len() >= FRAMES_BEFORE_PEOPLE / 2);
        assert!(replay.frames.iter().all(|frame| people(frame) == first));
        assert!(first.len().abs_diff(20_000 / replay.people_stride() as usize) <= 3);
    }
}
