//! The frames of the replay, thinned as they come so that they never outgrow the page.
//!
//! They are kept as the bytes that `page/data.js` reads, so that the page is quick to write.

use std::io::{self, Write};

use jostle_model::Vec2;
use jostle_scenario::Setup;
use serde::{Deserialize, Serialize};

use crate::frame::Row;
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

/// Someone in the frame that is coming in.
#[derive(Clone)]
struct Incoming {
    index: u32,
    place: [f32; 2],
    speed: u8,
    force: u8,
    floor: u16,
    height: u16,
}

/// The place in 65535ths of the frame's box, the speed and the force. Only with floors, the number of the floor's
/// name and the height follow.
type Values = [u8; SAMPLE_BYTES - 1 + FLOOR_BYTES];
const FLOOR_BYTES: usize = 4;

#[derive(Clone, Default, Serialize, Deserialize)]
struct ReplayFrame {
    number: u64,
    time: f64,
    /// The corner and size of the box round everyone.
    bounds: [f32; 4],
    count: u32,
    /// For each person, how many of the page's list are skipped, seven bits at a time, and then their values.
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

impl ReplayFrame {
    /// Takes people by their rising place in the page's list. There are at most `most`.
    fn fill(&mut self, most: usize, has_floors: bool, samples: impl Iterator<Item = (u32, Values)>) {
        let (mut bytes, mut next, mut count) = (Vec::with_capacity(most * SAMPLE_BYTES + most / 64), 0, 0);
        for (slot, [a, b, c, d, e, f, floor @ ..]) in samples {
            let mut gap = slot - next;
            while gap >= 128 {
                bytes.push(gap as u8 | 128);
                gap >>= 7;
            }
            bytes.extend_from_slice(&[gap as u8, a, b, c, d, e, f]);
            if has_floors {
                bytes.extend_from_slice(&floor);
            }
            (next, count) = (slot + 1, count + 1);
        }
        bytes.shrink_to_fit();
        (self.bytes, self.count) = (bytes, count);
    }
}

/// What [`ReplayFrame::fill`] was given.
fn samples(mut bytes: &[u8], has_floors: bool) -> impl Iterator<Item = (u32, Values)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (gap, rest) = bytes.split_at(bytes.iter().position(|&byte| byte < 128)? + 1);
        let (mut values, (given, rest)) = (
            Values::default(),
            rest.split_at_checked(SAMPLE_BYTES - 1 + FLOOR_BYTES * usize::from(has_floors))?,
        );
        values[..given.len()].copy_from_slice(given);
        next += gap.iter().rfold(0, |gap, &byte| gap << 7 | u32::from(byte & 127)) + 1;
        bytes = rest;
        Some((next - 1, values))
    })
}

/// Which of two neighbours in the page's list stays when the list is halved. A fixed choice would make
/// stripes in a crowd that stands in rows.
#[inline]
fn survivor(pair: u32) -> u32 {
    2 * pair + (pair.wrapping_mul(0x9e37_79b9) >> 31)
}

/// Who has this place in the list after it has been halved so often.
#[inline]
fn index_of(slot: u32, halvings: u32) -> u32 {
    (0..halvings).fold(slot, |slot, _| survivor(slot))
}

/// Rounds a number from 0 to 2²³ into the low bits, without the range checks of `as`.
#[inline]
fn whole(value: f32) -> u32 {
    (value + 8_388_608.0).to_bits()
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Replay {
    frames: Vec<ReplayFrame>,
    #[serde(skip)]
    incoming: Vec<Incoming>,
    origin: [f64; 2],
    /// The lowest and the highest of a building, between which heights are kept in 65535ths.
    #[serde(default)]
    pub heights: Option<[f64; 2]>,
    pub people: usize,
    budget: usize,
    /// What the frames take in the page.
    frame_bytes: usize,
    /// One frame in this many is kept.
    pub frame_stride: u64,
    /// How often the list of people has been halved.
    halvings: u32,
}

impl Replay {
    /// `budget` is the most bytes that it may take in the page.
    pub fn new(people: usize, inside: usize, origin: Vec2, heights: Option<[f64; 2]>, budget: usize) -> Self {
        let mut halvings = 0;
        // There must be room for a few frames and the list of people.
        while (inside * SAMPLE_BYTES * 16 + people * PERSON_BYTES * 4) >> halvings > budget {
            halvings += 1;
        }
        let (frames, incoming) = Default::default();
        Self {
            frames,
            incoming,
            origin: origin.into(),
            heights,
            people,
            budget,
            frame_bytes: 0,
            frame_stride: 1,
            halvings,
        }
    }

    /// One person in this many is shown.
    pub fn people_stride(&self) -> usize {
        1 << self.halvings
    }

    pub fn wants(&self, frame: u64) -> bool {
        frame.is_multiple_of(self.frame_stride)
    }

    pub fn last_time(&self) -> Option<f64> {
        self.frames.last().map(|frame| frame.time)
    }

    #[inline]
    pub fn shows(&self, index: u32) -> bool {
        index_of(index >> self.halvings, self.halvings) == index
    }

    pub fn add(&mut self, rows: &[Row]) {
        let (halvings, origin) = (self.halvings, Vec2::from(self.origin));
        let step = |steps: f32| whole(if steps < 255.0 { steps } else { 255.0 }) as u8;
        let [lowest, highest] = self.heights.unwrap_or_default();
        let per_metre = f64::from(u16::MAX) / (highest - lowest).max(1e-3);
        let incoming = |row: &Row| Incoming {
            index: row.index,
            place: (row.position - origin).as_vec2().into(),
            speed: step((row.velocity.length_squared() as f32).sqrt().sqrt() * SPEED_STEPS),
            force: step((row.force as f32).sqrt() * FORCE_STEPS),
            floor: row.floor,
            height: whole(((row.z - lowest) * per_metre) as f32) as u16,
        };
        if halvings == 0 {
            return self.incoming.extend(rows.iter().map(incoming));
        }
        let shown = rows.iter().filter(|row| index_of(row.index >> halvings, halvings) == row.index);
        self.incoming.extend(shown.map(incoming));
    }

    pub fn end_frame(&mut self, number: u64, time: f64) {
        let mut corner = self.incoming.first().map_or([0.0; 2], |first| first.place);
        let mut far = corner;
        for Incoming { place, .. } in &self.incoming {
            for axis in 0..2 {
                corner[axis] = if place[axis] < corner[axis] { place[axis] } else { corner[axis] };
                far[axis] = if place[axis] > far[axis] { place[axis] } else { far[axis] };
            }
        }
        let size = [0, 1].map(|axis| (far[axis] - corner[axis]).max(1.0));
        let (steps, halvings) = (size.map(|side| f32::from(u16::MAX) / side), self.halvings);
        let packed = self.incoming.iter().map(|&Incoming { index, place, speed, force, floor, height }| {
            let x = whole((place[0] - corner[0]) * steps[0]).to_le_bytes();
            let y = whole((place[1] - corner[1]) * steps[1]).to_le_bytes();
            let [floor, z] = [floor, height].map(u16::to_le_bytes);
            (index >> halvings, [x[0], x[1], y[0], y[1], speed, force, floor[0], floor[1], z[0], z[1]])
        });
        let mut frame = ReplayFrame {
            number,
            time,
            bounds: [corner[0], corner[1], size[0], size[1]],
            ..ReplayFrame::default()
        };
        frame.fill(self.incoming.len(), self.heights.is_some(), packed);
        self.incoming.clear();
        self.frame_bytes += FRAME_BYTES + frame.bytes.len();
        self.frames.push(frame);
        while self.size() > self.budget || self.frames.len() > MOST_FRAMES {
            self.thin();
        }
    }

    fn listed(&self) -> usize {
        self.people.div_ceil(self.people_stride())
    }

    pub fn size(&self) -> usize {
        8 + self.listed() * PERSON_BYTES + self.frame_bytes
    }

    fn thin(&mut self) {
        if self.frames.len() > FRAMES_BEFORE_PEOPLE {
            self.frame_stride *= 2;
            self.frames.retain(|frame| frame.number.is_multiple_of(self.frame_stride));
        } else {
            self.halvings += 1;
            for frame in &mut self.frames {
                let all = std::mem::take(&mut frame.bytes);
                let half =
                    samples(&all, self.heights.is_some()).filter(|&(slot, _)| survivor(slot / 2) == slot);
                frame.fill(
                    frame.count as usize / 2,
                    self.heights.is_some(),
                    half.map(|(slot, values)| (slot / 2, values)),
                );
            }
        }
        self.frame_bytes = self.frames.iter().map(|frame| FRAME_BYTES + frame.bytes.len()).sum();
    }

    pub fn write(&self, setup: &Setup, page: &mut impl Write) -> io::Result<()> {
        let mut list = [self.listed(), self.frames.len()].map(|count| (count as u32).to_le_bytes()).concat();
        for slot in 0..self.listed() as u32 {
            // The last place may be nobody's.
            let index = (index_of(slot, self.halvings) as usize).min(self.people - 1);
            list.extend(scene::colour(setup, index));
            list.extend(setup.radius_in_mm(index as u32).to_le_bytes());
        }
        page.write_all(&list)?;
        self.frames.iter().try_for_each(|ReplayFrame { time, bounds, count, bytes, .. }| {
            let head =
                [&time.to_le_bytes(), bounds.map(f32::to_le_bytes).as_flattened(), &count.to_le_bytes()]
                    .concat();
            page.write_all(&head).and_then(|()| page.write_all(bytes))
        })
    }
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
            ..Row::default()
        };
        let rows: Vec<Row> = (0..people).map(row).collect();
        let mut replay = Replay::new(rows.len(), rows.len(), Vec2::ZERO, None, 200_000);
        for number in 0..frames {
            if replay.wants(number) {
                replay.add(&rows);
                replay.end_frame(number, number as f64);
                assert!(replay.size() <= 200_000);
            }
        }
        replay
    }

    #[test]
    fn whoever_is_left_after_thinning_has_their_own_place() {
        let replay = after(20_000, 1000);
        let ReplayFrame { bounds, bytes, .. } = &replay.frames[0];
        for (slot, values) in samples(bytes, false) {
            let x = bounds[0] + bounds[2] * f32::from(u16::from_le_bytes([values[0], values[1]])) / 65535.0;
            assert_eq!((x.round() as u32, values[4], values[5]), (index_of(slot, replay.halvings), 64, 12));
        }
    }

    #[test]
    fn long_gaps_come_back_as_they_went_in() {
        let (mut frame, given) =
            (ReplayFrame::default(), [0, 1, 129, 258, 20_000, 3_000_000].map(|slot| (slot, [200; 10])));
        frame.fill(6, true, given.into_iter());
        assert!(samples(&frame.bytes, true).eq(given));
    }

    #[test]
    fn a_short_run_is_kept_whole() {
        let replay = after(50, 400);
        assert_eq!(
            (replay.frame_stride, replay.people_stride(), replay.frame_bytes),
            (1, 1, 400 * (28 + 50 * 7))
        );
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
        assert!(replay.size() > 100_000);
    }

    #[test]
    fn a_large_crowd_shows_the_same_people_in_every_frame() {
        let replay = after(20_000, 1000);
        let people =
            |frame: &ReplayFrame| samples(&frame.bytes, false).map(|(slot, _)| slot).collect::<Vec<_>>();
        let first = people(&replay.frames[0]);
        assert!(replay.frames.len() >= FRAMES_BEFORE_PEOPLE / 2);
        assert!(replay.frames.iter().all(|frame| people(frame) == first));
        assert!(first.len().abs_diff(20_000 / replay.people_stride()) <= 1);
    }
}
