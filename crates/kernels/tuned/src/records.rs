//! What the records of the [columns](crate::columns) hold.

use jostle_model::{LegProgress, RouteState, Sample, Vec2};
use jostle_simd::{Real, Record};

use crate::presence::Presence;

/// Fields of a person's traits.
pub const SPEED: usize = 0;
pub const REPLAN_SQUARED: usize = 2;

/// Empties a slot. Its person stays in their neighbours' lists until the next sort, but out of range.
#[inline(always)]
pub fn vacate<T: Real>(traits: &mut Record<T>, body: &mut Record<T>) {
    Presence::Empty.store(traits);
    body[1] = body[1].far_away();
}

/// Only under a law with [bodies](crate::law::Law::HAS_BODIES). The others use the field for something else.
#[inline(always)]
pub fn radius<T: Real>(body: &Record<T>) -> f64 {
    body[2].wide()
}

#[inline(always)]
pub fn index<T: Real>(tag: &Record<T>) -> u32 {
    tag[0].word()
}

#[inline(always)]
pub fn pack<T: Real>(first: Vec2, second: Vec2) -> Record<T> {
    [T::of(first.x), T::of(first.y), T::of(second.x), T::of(second.y)]
}

#[inline(always)]
pub fn unpack<T: Real>(record: &Record<T>) -> (Vec2, Vec2) {
    (Vec2::new(record[0].wide(), record[1].wide()), Vec2::new(record[2].wide(), record[3].wide()))
}

#[inline(always)]
pub fn anchor_at<T: Real>(position: Vec2) -> Record<T> {
    let rounded = Vec2::new(T::of(position.x).wide(), T::of(position.y).wide());
    pack(rounded, position - rounded)
}

#[inline(always)]
pub fn anchor_position<T: Real>(anchor: &Record<T>) -> Vec2 {
    let (rounded, rest) = unpack(anchor);
    rounded + rest
}

#[inline(always)]
pub fn tag<T: Real>(index: u32, route: RouteState) -> Record<T> {
    [index, route.leg, route.cell, route.progress.stored().to_bits()].map(T::from_word)
}

#[inline(always)]
pub fn sample<T: Real>(
    anchor: &Record<T>,
    motion: &Record<T>,
    traits: &Record<T>,
    tag: &Record<T>,
) -> Sample {
    let (velocity, moved) = unpack(motion);
    let [index, leg, cell, progress] = tag.map(T::word);
    let route = RouteState { leg, cell, progress: LegProgress::from_stored(f32::from_bits(progress)) };
    Sample {
        index,
        position: anchor_position(anchor) + moved,
        velocity,
        desired_speed: traits[SPEED].wide(),
        route,
        ..Sample::default()
    }
}
