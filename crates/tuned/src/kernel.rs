//! The kernel's skeleton: forces and movement for one chunk, in one pass over its data.

use jostle_model::limits::{STABLE_SHARE, WALL_MARGIN};
use jostle_model::{Attempt, Period, Physics, SubStep, Vec2, confine, noise};
use jostle_simd::{Lanes, MAX_WIDTH, Mask, Real, Record, Vector};

use crate::anchor::Frame;
use crate::columns::{STREAM, anchor_position, unpack};
use crate::laws::{Law, Me, Response, full_rsqrt};
use crate::nearby_walls::{FaceRow, NearbyWalls, Shade};
use crate::neighbours::Neighbours;
use crate::pairs::{Block, Frozen};

/// What a chunk keeps between steps.
pub struct Chunk<L: Lanes> {
    pub neighbours: Neighbours,
    pub walls: NearbyWalls<L::Real>,
    shades: Vec<Shade<L>>,
    /// For each block, the lanes that are at the end of their leash.
    pub strayed: Vec<u16>,
    pub any_strayed: bool,
    pub attempt: Attempt,
    pub drift: Drift,
}

impl<L: Lanes> Default for Chunk<L> {
    fn default() -> Self {
        Self {
            neighbours: Neighbours::default(),
            walls: NearbyWalls::default(),
            shades: Vec::new(),
            strayed: vec![0; crate::columns::CHUNK / L::WIDTH],
            any_strayed: false,
            attempt: Attempt::default(),
            drift: Drift::NONE,
        }
    }
}

/// Bounds on how people have moved from their anchors.
#[derive(Clone, Copy)]
pub struct Drift {
    min: Vec2,
    max: Vec2,
    furthest: f64,
}

impl Drift {
    pub const NONE: Self = Self { min: Vec2::MAX, max: Vec2::MIN, furthest: 0.0 };

    pub fn merge(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            furthest: self.furthest.max(other.furthest),
        }
    }

    /// The most that anyone can have closed in on a wall or on another person. A crowd that moves as one
    /// keeps its neighbours for longer.
    pub fn approach(&self) -> f64 {
        (self.max - self.min).length().clamp(self.furthest, 2.0 * self.furthest)
    }
}

/// The slices that one chunk writes.
pub struct Next<'a, T> {
    pub bodies: &'a mut [Record<T>],
    pub motions: &'a mut [Record<T>],
    pub forces: &'a mut [T],
}

/// One sub-step of the whole crowd.
pub struct Kernel<'a, L: Lanes, W> {
    pub isa: L::Isa,
    pub law: &'a W,
    pub physics: &'a Physics,
    pub frame: Frame,
    /// Every face this close to a person is in their list.
    pub wall_reach: f64,
    pub step: SubStep,
    pub frozen: Frozen<'a, L::Real>,
    pub aims: &'a [Record<L::Real>],
    pub traits: &'a [Record<L::Real>],
}

/// The unit vector towards an aim, and the way from where the aim was set.
#[inline(always)]
pub fn heading<L: Lanes>([x, y, steered_x, steered_y]: [L; 4], moved: Vector<L>) -> (Vector<L>, Vector<L>) {
    let strayed = moved - Vector::new(steered_x, steered_y);
    let ahead = Vector::new(x, y) - strayed;
    (ahead * full_rsqrt(ahead.square()), strayed)
}

impl<L: Lanes, W: Law<L>> Kernel<'_, L, W> {
    #[inline(always)]
    pub fn run(&self, chunk: &mut Chunk<L>, first: usize, next: Next<L::Real>) {
        let (isa, frozen) = (self.isa, &self.frozen);
        let (zero, dt) = (L::of(isa, 0.0), L::of(isa, self.step.dt));
        let (mut load, mut furthest, mut implicit, mut any_strayed) = (zero, zero, false, 0);
        let (mut min, mut max) = (
            Vector::new(dt.constant(1e9), dt.constant(1e9)),
            Vector::new(dt.constant(-1e9), dt.constant(-1e9)),
        );

        for block in 0..(frozen.len - first).min(next.bodies.len()).div_ceil(L::WIDTH) {
            let (at, slot) = (block * L::WIDTH, first + block * L::WIDTH);
            let [x, y, shape @ ..] = L::load_records(isa, &frozen.bodies[slot..]);
            let [vx, vy, moved_x, moved_y] = L::load_records(isa, &frozen.motions[slot..]);
            let [speed, mass, leash_squared, _] = L::load_records(isa, &self.traits[slot..]);
            let aim = L::load_records(isa, &self.aims[slot..]);
            let (place, moved, velocity) =
                (Vector::new(x, y), Vector::new(moved_x, moved_y), Vector::new(vx, vy));
            let me = Me { shape, velocity, heading: heading(aim, moved).0, speed, mass: mass.abs(), dt };
            let (walking, present) = (zero.lt(mass), zero.lt(me.mass));

            let (response, clearance_squared) = self.respond(chunk, block, slot, &me, place, moved);
            (response.push.square().sqrt() * me.mass).store(&mut next.forces[at..]);
            let mut velocity = self.accelerate(&me, &response, slot, walking, &mut implicit);
            if let Some(stiffness) = response.stiffness {
                let stride = (velocity.square() / (shape[0] * shape[0])).keep(zero.lt(stiffness));
                let rate = stride.max(stiffness * dt.constant(0.5 / STABLE_SHARE));
                load = load.max((rate * dt * dt).keep(walking));
            }

            // (step + 2·margin)² is at most this, which needs no root.
            let swept = velocity
                .square()
                .mul_add(dt * dt * dt.constant(1.1), dt.constant(44.0 * WALL_MARGIN * WALL_MARGIN));
            let endangered = (walking & clearance_squared.le(swept)).bits();
            if endangered != 0 {
                let mut lanes = [velocity.x.to_array(), velocity.y.to_array()];
                self.guard(slot, endangered, &mut lanes);
                velocity = Vector::new(L::load(isa, &lanes[0]), L::load(isa, &lanes[1]));
            }

            let now = velocity.mul_add(dt, moved);
            let (new_heading, strayed) = heading(aim, now);
            let place = self.displace(place, moved, now, slot);
            let [first, second] =
                self.law.shape([shape[0], shape[1].max(response.squeeze)], velocity, new_heading);
            L::store_records([place.x, place.y, first, second], &mut next.bodies[at..]);
            L::store_records([velocity.x, velocity.y, now.x, now.y], &mut next.motions[at..]);

            let strayed = (walking & leash_squared.le(strayed.square())).bits();
            chunk.strayed[block] = strayed as u16;
            any_strayed |= strayed;
            min = Vector::select(present, Vector::new(min.x.min(now.x), min.y.min(now.y)), min);
            max = Vector::select(present, Vector::new(max.x.max(now.x), max.y.max(now.y)), max);
            furthest = furthest.max(now.square().keep(present));
        }

        chunk.any_strayed = any_strayed != 0;
        chunk.attempt = Attempt { load: largest(load), implicit };
        chunk.drift = Drift {
            min: -Vec2::new(largest(zero - min.x), largest(zero - min.y)),
            max: Vec2::new(largest(max.x), largest(max.y)),
            furthest: largest(furthest).sqrt(),
        };
    }

    /// The block's response to walls and people, and its squared distance from the nearest wall.
    #[inline(always)]
    fn respond(
        &self,
        chunk: &mut Chunk<L>,
        block: usize,
        slot: usize,
        me: &Me<L>,
        place: Vector<L>,
        moved: Vector<L>,
    ) -> (Response<L>, L) {
        let (law, cutoff) = (self.law, self.physics.cutoff);
        let mut clearance_squared = L::of(self.isa, self.wall_reach * self.wall_reach);
        chunk.shades.clear();
        for row in chunk.walls.rows::<L>(block) {
            let faces = FaceRow::load(row, moved);
            clearance_squared = clearance_squared.min(faces.nearest.square());
            if let Some(shade) = faces.shade(L::of(self.isa, cutoff.people.max(cutoff.walls).powi(2))) {
                chunk.shades.push(shade);
            }
        }

        let mut sum = law.begin(me);
        let shaded = Block { law, me, place, shades: &chunk.shades };
        let wall_cutoff_squared = L::of(self.isa, cutoff.walls * cutoff.walls);
        for row in chunk.walls.rows::<L>(block) {
            let faces = FaceRow::load(row, moved);
            let pushes = faces.pushes & faces.nearest.square().lt(wall_cutoff_squared);
            if pushes.any() {
                let mut wall = shaded.other(faces.nearest, None);
                wall.acts = wall.acts & pushes;
                law.wall(me, wall, &mut sum);
            }
        }

        // The second copy of the loop has no line-of-sight test in it.
        if shaded.shades.is_empty() {
            self.meet_people(&Block { shades: &[], ..shaded }, &chunk.neighbours, block, slot, &mut sum);
        } else {
            self.meet_people(&shaded, &chunk.neighbours, block, slot, &mut sum);
        }
        (law.finish(me, sum), clearance_squared)
    }

    #[inline(always)]
    fn meet_people(&self, us: &Block<L, W>, lists: &Neighbours, block: usize, slot: usize, sum: &mut W::Sum) {
        let images = Period::images(self.physics.period);
        let first_list = block * images.len();
        for (list, shift) in (first_list..).zip(images) {
            match self.frame {
                Frame::Ticks(tick) => {
                    let cutoff_squared = L::of(self.isa, self.physics.cutoff.people.powi(2));
                    let x = us.place.x.plus_coordinate(L::splat(self.isa, L::Real::coordinate(shift / tick)));
                    let image = Block { place: Vector::new(x, us.place.y), ..*us };
                    image.meet_listed(
                        &self.frozen,
                        (lists, list),
                        L::of(self.isa, tick),
                        cutoff_squared,
                        sum,
                    );
                }
                Frame::FromAnchor => us.meet_everyone(&self.frozen, slot, shift, sum),
            }
        }
    }

    /// The new velocity, before the wall guard.
    #[inline(always)]
    fn accelerate(
        &self,
        me: &Me<L>,
        response: &Response<L>,
        slot: usize,
        walking: L::Mask,
        implicit: &mut bool,
    ) -> Vector<L> {
        let model = &self.physics.model;
        let shortfall = me.heading * response.desired_speed - me.velocity;
        let mut change =
            shortfall.mul_add(me.dt.constant(model.relaxation_time().recip()), response.push) * me.dt;
        if model.noise() > 0.0 {
            change = self
                .draw(slot)
                .mul_add(me.dt.constant(model.noise() * self.step.dt.sqrt() * noise::UNIT), change);
        }
        if let Some(load) = response.contact_load {
            change = damp(change, load, walking, implicit);
        }
        let velocity = (me.velocity + change).keep(walking);
        let too_fast = walking & (response.max_speed * response.max_speed).lt(velocity.square());
        if !too_fast.any() {
            return velocity;
        }
        Vector::select(too_fast, velocity * (response.max_speed / velocity.square().sqrt()), velocity)
    }

    #[inline(always)]
    fn draw(&self, slot: usize) -> Vector<L> {
        let tick = noise::tick(self.step.counter);
        let streams = L::load_records(self.isa, &self.traits[slot..])[STREAM].to_array();
        let (mut x, mut y) = (streams, streams);
        for lane in 0..L::WIDTH {
            let [first, second] = noise::draw(streams[lane].word(), tick);
            (x[lane], y[lane]) = (L::Real::of(first.into()), L::Real::of(second.into()));
        }
        Vector::new(L::load(self.isa, &x), L::load(self.isa, &y))
    }

    #[cold]
    #[inline(never)]
    fn guard(&self, slot: usize, endangered: u32, [vx, vy]: &mut [[L::Real; MAX_WIDTH]; 2]) {
        for lane in (0..L::WIDTH).filter(|lane| endangered >> lane & 1 == 1) {
            let from = anchor_position(&self.frozen.anchors[slot + lane])
                + unpack(&self.frozen.motions[slot + lane]).1;
            let step = Vec2::new(vx[lane].wide(), vy[lane].wide()) * self.step.dt;
            if let Some(allowed) = confine(&*self.physics.walls, from, step) {
                [vx[lane], vy[lane]] = (allowed / self.step.dt).to_array().map(L::Real::of);
            }
        }
    }

    /// The `x` and `y` of bodies that were `before` from their anchors and are `after` from them now.
    #[inline(always)]
    fn displace(&self, place: Vector<L>, before: Vector<L>, after: Vector<L>, slot: usize) -> Vector<L> {
        match self.frame {
            Frame::Ticks(tick) => {
                let per_tick = L::of(self.isa, tick.recip());
                let (before, after) = (before * per_tick, after * per_tick);
                Vector::new(place.x.displaced(before.x, after.x), place.y.displaced(before.y, after.y))
            }
            Frame::FromAnchor => {
                let [.., x, y] = L::load_records(self.isa, &self.frozen.anchors[slot..]);
                Vector::new(x, y) + after
            }
        }
    }
}

/// The reference's `damp`: takes a person's own share of the contact forces implicitly where it must.
#[inline(always)]
fn damp<L: Lanes>(
    change: Vector<L>,
    [xx, xy, yy]: [L; 3],
    walking: L::Mask,
    implicit: &mut bool,
) -> Vector<L> {
    let (half, one, limit) = (xx.constant(0.5), xx.constant(1.0), xx.constant(STABLE_SHARE));
    let largest = (xx + yy).mul_add(half, Vector::new((xx - yy) * half, xy).square().sqrt());
    let stiff = walking & limit.lt(largest);
    if !stiff.any() {
        return change;
    }
    *implicit = true;
    let weight = xx.constant(STABLE_SHARE.recip()) - one / largest;
    let x = Vector::new(weight.mul_add(xx, one), weight * xy);
    let y = Vector::new(weight * xy, weight.mul_add(yy, one));
    Vector::select(stiff, Vector::new(change.cross(y), x.cross(change)) * (one / x.cross(y)), change)
}

#[inline(always)]
fn largest<L: Lanes>(lanes: L) -> f64 {
    let mut values = lanes.to_array();
    let mut width = L::WIDTH / 2;
    while width > 0 {
        for lane in 0..width {
            values[lane] =
                if values[lane] > values[lane + width] { values[lane] } else { values[lane + width] };
        }
        width /= 2;
    }
    values[0].wide()
}
