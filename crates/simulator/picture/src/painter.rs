//! A scene as seen from above.

use std::collections::{BTreeMap, HashMap};

use tiny_skia::PathBuilder;

use crate::canvas::{Canvas, LETTER_HEIGHT, Pixel, text_width};
use crate::colours::{self, *};
use crate::legend::{self, STRIP};
use crate::{Bounds, Point, Rings, Scene};

/// Pixels between the plan and what is round it.
const MARGIN: f64 = 24.0;
/// People are drawn at least this large, in pixels.
const LEAST_RADIUS: f32 = 0.9;
const MOST_LABELS: usize = 24;

/// One person at one moment.
#[derive(Clone, Copy, Debug)]
pub struct Dot {
    pub id: u32,
    pub position: Point,
    pub speed: f64,
    pub force: f64,
}

#[derive(Clone, Copy)]
struct View {
    /// Pixels to the metre.
    scale: f64,
    /// The point at the picture's top left corner.
    corner: Point,
}

pub struct Painter<'a> {
    scene: &'a Scene,
    colouring: Colouring,
    view: View,
    backdrop: Canvas,
}

impl<'a> Painter<'a> {
    pub const WIDTHS: std::ops::RangeInclusive<u32> = 320..=8192;

    /// Shows all of `bounds`. Without a height, the picture takes their shape.
    pub fn new(
        scene: &'a Scene,
        bounds: Bounds,
        width: u32,
        height: Option<u32>,
        colouring: Colouring,
    ) -> Self {
        let (width, size) = (width.clamp(1, *Self::WIDTHS.end()), bounds.size().map(|side| side.max(0.1)));
        let (room, frame) = (f64::from(width) - 2.0 * MARGIN, 2.0 * (MARGIN + f64::from(STRIP)));
        let natural = (room * (size[1] / size[0]).clamp(0.05, 1.0) + frame) as u32;
        // Video codecs want an even size.
        let height = height.unwrap_or(natural.next_multiple_of(2)).clamp(1, 2 * Self::WIDTHS.end());
        let scale = (room.max(1.0) / size[0]).min((f64::from(height) - frame).max(1.0) / size[1]);
        let middle = |axis: usize| bounds.min[axis].midpoint(bounds.max[axis]);
        let corner =
            [middle(0) - f64::from(width) / 2.0 / scale, middle(1) + f64::from(height) / 2.0 / scale];
        let view = View { scale, corner };
        Self { scene, colouring, view, backdrop: view.plan(scene, width, height) }
    }

    pub fn size(&self) -> (u32, u32) {
        (self.backdrop.width(), self.backdrop.height())
    }

    /// The crowd at one time.
    pub fn moment(&self, time: f64, dots: impl Iterator<Item = Dot>, caption: &str) -> Canvas {
        let mut canvas = self.backdrop.clone();
        let closed = self.scene.doors.iter().filter(|door| door.is_closed_at(time));
        canvas.stroke(self.view.lines(closed.map(|door| &door.line)), DOOR, 3.0, 1.0);
        for dot in dots {
            let (colour, radius) = self.look(&dot);
            let radius = ((radius * self.view.scale) as f32).max(LEAST_RADIUS);
            canvas.disc(self.view.pixel(dot.position), radius, colour);
        }
        self.captioned(canvas, caption)
    }

    pub fn trails(&self) -> Trails<'_> {
        let people: f32 = self.scene.people.iter().map(|batch| batch.count as f32).sum();
        let opacity = (6.0 / people.sqrt()).clamp(0.12, 0.9);
        Trails { painter: self, canvas: self.backdrop.clone(), ends: HashMap::new(), opacity }
    }

    /// The colours that things are drawn in, the most important first.
    pub fn inks(&self) -> Vec<Colour> {
        let shades = |ramp| (0..SHADES).map(move |at| shade(ramp, f64::from(at) / f64::from(SHADES - 1)));
        let mut inks = vec![FLOOR, OUTSIDE, TARGET, WALL, TARGET_INK, FAINT, DOOR, ZONE, MEASURED];
        match self.colouring {
            Colouring::Group => inks.extend(self.scene.people.iter().map(|batch| batch.colour)),
            Colouring::Speed => inks.extend(shades(&SPEED_RAMP)),
            Colouring::Force => inks.extend(shades(&FORCE_RAMP)),
        }
        inks
    }

    fn look(&self, dot: &Dot) -> (Colour, f64) {
        let (own, radius) = self.scene.look(dot.id).unwrap_or((FAINT, 0.0));
        let colour = match self.colouring {
            Colouring::Group => own,
            Colouring::Speed => colours::shade(&SPEED_RAMP, dot.speed / legend::top_speed(self.scene)),
            Colouring::Force => colours::shade(&FORCE_RAMP, (dot.force / TOP_FORCE).sqrt()),
        };
        (colour, radius)
    }

    fn captioned(&self, mut canvas: Canvas, caption: &str) -> Canvas {
        self.view.label_targets(&mut canvas, self.scene);
        legend::heading(&mut canvas, &self.scene.name, caption);
        legend::footing(&mut canvas, self.scene, self.colouring, self.view.scale);
        canvas
    }
}

/// Everyone's path, drawn a frame at a time.
pub struct Trails<'a> {
    painter: &'a Painter<'a>,
    canvas: Canvas,
    /// Where each path has got to.
    ends: HashMap<u32, Pixel>,
    opacity: f32,
}

impl Trails<'_> {
    /// Shorter pieces, in pixels, would only darken the spots where people stand.
    const SHORTEST: f32 = 3.0;

    pub fn add(&mut self, dots: impl Iterator<Item = Dot>) {
        let (view, mut pieces) = (self.painter.view, BTreeMap::<Colour, PathBuilder>::new());
        let seam = self.painter.scene.period.map_or(f32::MAX, |period| (period * view.scale / 2.0) as f32);
        for dot in dots {
            let ([x, y], colour) = (view.pixel(dot.position), || self.painter.look(&dot).0);
            let end = self.ends.entry(dot.id).or_insert_with(|| {
                self.canvas.disc([x, y], 1.0 + 2.0 * self.opacity, colour());
                [x, y]
            });
            if (x - end[0]).hypot(y - end[1]) >= Self::SHORTEST {
                if (x - end[0]).abs() < seam {
                    let lines = pieces.entry(colour()).or_default();
                    lines.move_to(end[0], end[1]);
                    lines.line_to(x, y);
                }
                *end = [x, y];
            }
        }
        pieces.into_iter().for_each(|(colour, lines)| self.canvas.stroke(lines, colour, 1.0, self.opacity));
    }

    /// How many paths there are.
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn finish(mut self, caption: &str) -> Canvas {
        self.painter.view.walls(&mut self.canvas, self.painter.scene);
        self.painter.captioned(self.canvas, caption)
    }
}

impl View {
    fn pixel(&self, [x, y]: Point) -> Pixel {
        [((x - self.corner[0]) * self.scale) as f32, ((self.corner[1] - y) * self.scale) as f32]
    }

    fn trace(&self, path: &mut PathBuilder, points: &[Point]) {
        for (at, [x, y]) in points.iter().map(|&point| self.pixel(point)).enumerate() {
            if at == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
        }
    }

    fn lines<'l>(&self, lines: impl IntoIterator<Item = &'l [Point; 2]>) -> PathBuilder {
        let mut path = PathBuilder::new();
        lines.into_iter().for_each(|line| self.trace(&mut path, line));
        path
    }

    fn rings(&self, rings: &Rings) -> PathBuilder {
        let mut path = PathBuilder::new();
        for ring in rings {
            self.trace(&mut path, ring);
            path.close();
        }
        path
    }

    fn plan(&self, scene: &Scene, width: u32, height: u32) -> Canvas {
        let mut canvas = Canvas::new(width, height, if scene.floor.is_empty() { FLOOR } else { OUTSIDE });
        canvas.fill(self.rings(&scene.floor), FLOOR);
        scene.zones.iter().for_each(|zone| canvas.fill(self.rings(zone), ZONE));
        for target in &scene.targets {
            canvas.fill(self.rings(&target.rings), TARGET);
            canvas.stroke(self.rings(&target.rings), TARGET_INK, 1.0, 0.5);
        }
        canvas.fill(self.rings(&scene.obstacles), OUTSIDE);
        canvas.stroke(self.lines(&scene.measuring_lines), MEASURED, 2.0, 1.0);
        scene.measuring_areas.iter().for_each(|area| canvas.stroke(self.rings(area), MEASURED, 1.0, 1.0));
        canvas.stroke(self.lines(scene.doors.iter().map(|door| &door.line)), DOOR, 2.0, 0.5);
        self.walls(&mut canvas, scene);
        canvas
    }

    fn walls(&self, canvas: &mut Canvas, scene: &Scene) {
        let width = (self.scale as f32 * 0.08).clamp(1.0, 2.0);
        for lines in [self.rings(&scene.floor), self.rings(&scene.obstacles), self.lines(&scene.walls)] {
            canvas.stroke(lines, WALL, width, 1.0);
        }
    }

    /// Each name stands above its target, unless another is there.
    fn label_targets(&self, canvas: &mut Canvas, scene: &Scene) {
        let mut taken: Vec<[f32; 3]> = Vec::new();
        for target in scene.targets.iter().filter(|_| scene.targets.len() <= MOST_LABELS) {
            let mut bounds = Bounds::EMPTY;
            target.rings.iter().flatten().for_each(|&corner| bounds.include(corner));
            let [middle, top] = self.pixel([bounds.min[0].midpoint(bounds.max[0]), bounds.max[1]]);
            let (name, room) = (legend::shortened(&target.name, 24), canvas.width() as f32);
            let (width, top) = (text_width(&name), top - LETTER_HEIGHT - 2.0);
            let left = (middle - width / 2.0).min(room - width - 2.0).max(2.0);
            let is_clear = |&[x, y, other]: &[f32; 3]| {
                (y - top).abs() >= LETTER_HEIGHT || x + other < left || left + width < x
            };
            if (0.0..room).contains(&middle) && taken.iter().all(is_clear) {
                // A rim keeps it readable over a wall or a crowd.
                for [x, y] in [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0], [-2.0, 0.0], [2.0, 0.0]] {
                    canvas.text([left + x, top + y], &name, FLOOR);
                }
                canvas.text([left, top], &name, TARGET_INK);
                taken.push([left, top, width]);
            }
        }
    }
}
