//! Tells the closed outlines that are columns and walls from those that go round a room.

use jostle_geometry::{around, boxed, sides, signed_size};
use jostle_model::{Segment, Vec2};
use rstar::RTree;

use super::problems::Problems;
use super::repair::area_of;
use super::sketch::{DETAIL, Figure, Form, length, round};

/// An empty outline is solid if it is smaller than this, in m², or nowhere as wide as that, in m.
const SMALLEST_ROOM: f64 = 6.0;
const NARROWEST_ROOM: f64 = 1.8;
/// Nothing narrower is walked in, in m.
const NARROWEST_PASSAGE: f64 = 0.7;
/// Of the figures within an outline's bounding box, this many are tried for one that it holds.
const MOST_TRIED: usize = 200;

/// Turns the loops round rooms into lines. `marks` are the exits and start areas. Where the floor is drawn, an
/// outline that holds nothing is a hole in it, whatever its size.
pub fn open_rooms(obstacles: &mut [Figure], marks: &[&Figure], has_floor: bool, problems: &mut Problems) {
    let all = Vec::from_iter(obstacles.iter().chain(marks.iter().copied()));
    let diagonal = |figure: &Figure| Segment::new(figure.form.bounds().0, figure.form.bounds().1);
    let boxes = RTree::bulk_load((0..).zip(&all).map(|(at, figure)| boxed(&diagonal(figure), at)).collect());
    let mut is_room = |at: usize| {
        let Form::Loop(ring) = &all[at].form else { return false };
        let size = signed_size(ring).abs();
        if size < NARROWEST_PASSAGE * NARROWEST_PASSAGE {
            return false;
        }
        let (area, edges) = (area_of([all[at]]).simplified(DETAIL), Vec::from_iter(sides(ring)));
        let is_inside =
            |point: Vec2| Segment::enclose(&edges, point) && area.nearest(point).distance(point) > 0.01;
        let is_wider = |width: f64| !area.grown(-width / 2.0, &[]).is_empty();
        let is_roomy = size >= SMALLEST_ROOM && is_wider(NARROWEST_ROOM);
        // An exit may straddle the wall, so its middle decides.
        let near = boxes.locate_in_envelope_intersecting(&around(&diagonal(all[at]), 0.0));
        let mut near_marks =
            near.map(|other| other.data).filter(|&other| other >= obstacles.len()).take(MOST_TRIED);
        let is_marked = near_marks.any(|mark| {
            let middle = diagonal(all[mark]).middle();
            let is_smaller = diagonal(all[mark]).length() < diagonal(all[at]).length();
            is_smaller && (is_inside(middle) || (is_roomy && area.nearest(middle).distance(middle) < 0.5))
        });
        if is_marked && (is_roomy || (size > 2.0 && is_wider(NARROWEST_PASSAGE))) {
            return true;
        }
        let mut within = boxes.locate_in_envelope(&around(&diagonal(all[at]), 0.01)).take(MOST_TRIED);
        let holds = |other: usize| other != at && other < obstacles.len() && is_inside(point_on(all[other]));
        let is_room = is_roomy && (!has_floor || within.any(|other| holds(other.data)));
        if is_roomy && !is_room {
            problems.count(
                &all[at].place,
                "closed outline(s) as large as a room",
                "taken as solid, with no way in",
            );
        }
        is_room
    };
    let rooms = Vec::from_iter((0..obstacles.len()).filter(|&at| is_room(at)));
    rooms.into_iter().for_each(|at| unfill(&mut obstacles[at]));
}

/// With JuPedSim's layers every closed outline is solid, but one round the whole floor can only be its wall.
pub fn open_outer_walls(obstacles: &mut [Figure], floors: &[Figure]) {
    const MOST: f64 = 0.9;
    let floor = area_of(floors);
    let size = floor.size();
    for figure in obstacles {
        let Form::Loop(ring) = &figure.form else { continue };
        let is_large = signed_size(ring).abs() > MOST * size;
        if is_large && floor.without(&area_of([&*figure])).size() < (1.0 - MOST) * size {
            unfill(figure);
        }
    }
}

fn unfill(figure: &mut Figure) {
    figure.form = Form::Line(round(&Vec::from_iter(figure.form.points())));
}

/// The middle of its first side, or of all of it if it is one line.
fn point_on(figure: &Figure) -> Vec2 {
    let points = Vec::from_iter(figure.form.points().take(2));
    if length(&points) > 0.0 { points[0].midpoint(points[1]) } else { figure.form.bounds().0 }
}
