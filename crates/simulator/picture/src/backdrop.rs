//! All that stands still in a picture: floors, walls, marks and names.

use tiny_skia::PathBuilder;

use crate::camera::Camera;
use crate::canvas::{Canvas, LETTER_HEIGHT, text_width};
use crate::colours::*;
use crate::{Bounds, Level, LevelKind, Plan, Scene, Viewpoint, legend};

const MOST_LABELS: usize = 24;
/// Of a floor in a stack, so that what lies below it shows.
const OPACITY: f32 = 0.8;

/// The plans that are shown, each with its level if there are any.
pub struct Backdrop<'a> {
    pub camera: Camera,
    scene: &'a Scene,
    pub plans: Vec<(Option<&'a Level>, &'a Plan)>,
}

impl<'a> Backdrop<'a> {
    pub fn new(scene: &'a Scene, viewpoint: Viewpoint, camera: Camera) -> Self {
        let plans = match &scene.building {
            Some(building) => {
                viewpoint.levels(building).into_iter().map(|level| (Some(level), &level.plan)).collect()
            }
            None => vec![(None, &scene.plan)],
        };
        Self { camera, scene, plans }
    }

    pub fn draw(&self, width: u32, height: u32) -> Canvas {
        let is_open = self.scene.building.is_none() && self.scene.plan.floor.is_empty();
        let (mut canvas, camera) =
            (Canvas::new(width, height, if is_open { FLOOR } else { OUTSIDE }), self.camera);
        for &(level, plan) in &self.plans {
            let kind = level.map_or(LevelKind::Floor, |level| level.kind);
            if let Some(shaft) = level.filter(|_| kind == LevelKind::Lift && camera.is_oblique()) {
                canvas.stroke(self.edges_of(shaft), LIFT, 1.0, 0.7);
                continue;
            }
            let opacity = if camera.is_oblique() && kind == LevelKind::Floor { OPACITY } else { 1.0 };
            canvas.fill(camera.rings(level, &plan.floor), of_level(kind), opacity);
            canvas.stroke(camera.lines(level, &level.map_or_else(Vec::new, Level::treads)), FAINT, 1.0, 0.45);
            canvas.fill(camera.rings(level, &plan.sealed), SEALED, 1.0);
            plan.hazards.iter().for_each(|hazard| canvas.fill(camera.rings(level, hazard), HAZARD, 1.0));
            plan.zones.iter().for_each(|zone| canvas.fill(camera.rings(level, zone), ZONE, 1.0));
            for target in &plan.targets {
                canvas.fill(camera.rings(level, &target.rings), TARGET, 1.0);
                canvas.stroke(camera.rings(level, &target.rings), TARGET_INK, 1.0, 0.5);
            }
            canvas.fill(camera.rings(level, &plan.obstacles), OUTSIDE, 1.0);
            canvas.stroke(camera.lines(level, &plan.measuring_lines), MEASURED, 2.0, 1.0);
            plan.measuring_areas
                .iter()
                .for_each(|area| canvas.stroke(camera.rings(level, area), MEASURED, 1.0, 1.0));
            canvas.stroke(camera.lines(level, plan.doors.iter().map(|door| &door.line)), DOOR, 2.0, 0.5);
            canvas.stroke(camera.lines(level, &plan.arrows), DOOR, 1.5, 1.0);
            self.walls_of(&mut canvas, level, plan);
        }
        canvas
    }

    /// The upright ones of a shaft.
    fn edges_of(&self, shaft: &Level) -> PathBuilder {
        let mut path = PathBuilder::new();
        for &corner in shaft.plan.floor.iter().flatten() {
            let [[x, low], [_, high]] = shaft.elevations.map(|z| self.camera.pixel(corner, z));
            path.move_to(x, low);
            path.line_to(x, high);
        }
        path
    }

    pub fn walls(&self, canvas: &mut Canvas) {
        self.plans.iter().for_each(|&(level, plan)| self.walls_of(canvas, level, plan));
    }

    fn walls_of(&self, canvas: &mut Canvas, level: Option<&Level>, plan: &Plan) {
        let camera = self.camera;
        let width = (camera.scale as f32 * 0.08).clamp(1.0, if camera.is_oblique() { 1.25 } else { 2.0 });
        for rings in [&plan.floor, &plan.obstacles].into_iter().filter(|_| level.is_none()) {
            canvas.stroke(camera.rings(level, rings), WALL, width, 1.0);
        }
        canvas.stroke(camera.lines(level, &plan.walls), WALL, width, 1.0);
        canvas.stroke(
            camera.lines(level, level.iter().flat_map(|level| &level.lift_doors)),
            LIFT,
            width + 2.0,
            1.0,
        );
    }

    /// A target's name stands above it and a floor's to its left, unless another is there.
    pub fn label(&self, canvas: &mut Canvas) {
        let mut taken: Vec<[f32; 3]> = Vec::new();
        let mut write = |name: &str, [anchor, top]: [f32; 2], share_left: f32, colour: Colour| {
            let (name, room) = (legend::shortened(name, 24), canvas.width() as f32);
            let width = text_width(&name);
            let left = (anchor - width * share_left).min(room - width - 2.0).max(2.0);
            let is_clear = |&[x, y, other]: &[f32; 3]| {
                (y - top).abs() >= LETTER_HEIGHT || x + other < left || left + width < x
            };
            if (0.0..room).contains(&anchor) && taken.iter().all(is_clear) {
                // A rim keeps it readable over a wall or a crowd.
                for [x, y] in [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0], [-2.0, 0.0], [2.0, 0.0]] {
                    canvas.text([left + x, top + y], &name, FLOOR);
                }
                canvas.text([left, top], &name, colour);
                taken.push([left, top, width]);
            }
        };
        let targets = || {
            self.plans
                .iter()
                .flat_map(|&(level, plan)| plan.targets.iter().map(move |target| (level, target)))
        };
        for (level, target) in targets().take(if targets().count() <= MOST_LABELS { MOST_LABELS } else { 0 })
        {
            let mut bounds = Bounds::EMPTY;
            target
                .rings
                .iter()
                .flatten()
                .for_each(|&corner| bounds.include(self.camera.pixel_on(level, corner).map(f64::from)));
            let place =
                [bounds.min[0].midpoint(bounds.max[0]) as f32, bounds.min[1] as f32 - LETTER_HEIGHT - 2.0];
            write(&target.name, place, 0.5, TARGET_INK);
        }
        let Some(building) = self.scene.building.as_ref().filter(|_| self.camera.is_oblique()) else {
            return;
        };
        for level in building.levels.iter().filter(|level| level.kind == LevelKind::Floor) {
            let corners =
                level.plan.floor.iter().flatten().map(|&corner| self.camera.pixel_on(Some(level), corner));
            if let Some([x, y]) = corners.min_by(|a, b| a[0].total_cmp(&b[0])) {
                write(&building.names[level.name], [x - 8.0, y - LETTER_HEIGHT / 2.0], 1.0, FAINT);
            }
        }
    }
}
