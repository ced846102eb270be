//! The wall guard: whatever the forces, no step crosses a wall.

use crate::limits::WALL_MARGIN;
use crate::{Segment, Vec2, Walls};

/// One slide along a wall and one along a second, as in a corner.
const SLIDES: usize = 2;

/// The step that a person at `from` takes instead of `step`, or `None` if `step` is clear.
pub fn confine(walls: &dyn Walls, from: Vec2, step: Vec2) -> Option<Vec2> {
    let mut wall = blocker(walls, from, step)?;
    let mut step = step;
    for _ in 0..SLIDES {
        let (away, distance) = (from - wall.nearest(from)).normalize_and_length();
        // Ending outside the margin keeps rounding from wearing it down over a long slide.
        step += away * (1.5 * WALL_MARGIN - distance - step.dot(away)).max(0.0);
        match blocker(walls, from, step) {
            Some(next) => wall = next,
            None => return Some(step),
        }
    }
    Some(Vec2::ZERO)
}

/// The nearest wall whose margin the step enters, or stays in.
fn blocker(walls: &dyn Walls, from: Vec2, step: Vec2) -> Option<Segment> {
    let path = Segment::new(from, from + step);
    let (min, max) = (from.min(path.end) - WALL_MARGIN, from.max(path.end) + WALL_MARGIN);
    let mut nearest: Option<(f64, Segment)> = None;
    walls.visit(min, max, &mut |face| {
        let gap = face.span.gap(&path);
        if gap >= WALL_MARGIN {
            return;
        }
        let before = face.span.distance(from);
        let leaving = gap >= before && face.span.distance(path.end) > before + 1e-3 * WALL_MARGIN;
        if !leaving && nearest.is_none_or(|(least, _)| before < least) {
            nearest = Some((before, face.span));
        }
    });
    nearest.map(|(_, wall)| wall)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Face;

    fn corner() -> Vec<Face> {
        vec![Face::new(Vec2::ZERO, Vec2::new(9.0, 0.0)), Face::new(Vec2::new(0.0, 9.0), Vec2::ZERO)]
    }

    #[test]
    fn a_clear_step_is_left_alone() {
        assert_eq!(confine(&corner(), Vec2::ONE, Vec2::new(-0.9, 3.0)), None);
    }

    #[test]
    fn a_step_into_a_wall_slides_along_it() {
        let step = confine(&corner(), Vec2::ONE, Vec2::new(2.0, -50.0)).unwrap();
        assert!((Vec2::ONE + step).abs_diff_eq(Vec2::new(3.0, 1.5 * WALL_MARGIN), 1e-12));
    }

    #[test]
    fn a_step_through_the_joint_of_two_walls_ends_in_the_corner() {
        let step = confine(&corner(), Vec2::ONE, Vec2::splat(-7.0)).unwrap();
        assert!((Vec2::ONE + step).abs_diff_eq(Vec2::splat(1.5 * WALL_MARGIN), 1e-12));
    }
}
