//! The rooms of an indoor map, whose outlines are walls, and the doors in them.

use jostle_geometry::{Area, Outline, around, boxed, sides};
use jostle_model::{Segment, Vec2};
use rstar::RTree;

use super::features::{Feature, Role};
use crate::plan_file::drawing::Layer;
use crate::plan_file::exits::rectangle;
use crate::plan_file::problems::Problems;
use crate::plan_file::repair::{area_of, mend};
use crate::plan_file::sketch::{Figure, Form, Sketch, segments};

/// Of a door that states none, in m.
const DOOR_WIDTH: f64 = 0.9;
/// A door opens the walls within this distance, in m, since rooms may be drawn a wall's thickness apart.
const REACH: f64 = 0.4;
/// The floor goes on this far outside an entrance, in m. The outer half of that is the exit.
const PORCH: f64 = 1.2;

struct Wall {
    line: Segment,
    /// The number of the feature that it goes round.
    room: Option<usize>,
    /// The stretches that doors take, in m from its start.
    cuts: Vec<(f64, f64)>,
}

/// The sketch has the rooms as floor already.
pub fn add_rooms(sketch: &mut Sketch, features: &[&Feature], problems: &mut Problems) {
    let is_indoor = |feature: &&&Feature| matches!(feature.role, Role::Room | Role::Hall | Role::Door { .. });
    let Some(first) = features.iter().find(is_indoor) else { return };
    let mut floors = Vec::new();
    for figure in Vec::from_iter(sketch.figures.extract_if(.., |figure| figure.layer == Layer::Walkable)) {
        if figure.is_line() { sketch.figures.push(figure) } else { mend(figure, &mut floors, problems) }
    }
    let floor = area_of(&floors);
    let named = floors.iter().filter(|room| room.name.is_some());
    let taken = Vec::from_iter(
        sketch.figures.iter().filter(|one| one.layer != Layer::Obstacles).filter_map(|one| one.name.clone()),
    );
    let named =
        named.filter(|room| room.name.as_ref().is_some_and(|name| !taken.contains(name) && name != "starts"));
    sketch.figures.extend(named.map(|room| Figure { layer: Layer::Areas, ..room.clone() }));

    let is_wall = |figure: &mut Figure| figure.layer == Layer::Obstacles && figure.is_line();
    let mut walls = Vec::new();
    let wall = |line, room| Wall { line, room, cuts: Vec::new() };
    for figure in sketch.figures.extract_if(.., is_wall) {
        walls.extend(segments(&Vec::from_iter(figure.form.points())).map(|line| wall(line, None)));
    }
    for (at, room) in features.iter().enumerate().filter(|(_, feature)| feature.role == Role::Room) {
        let rings = room.parts.outlines.iter().flat_map(Outline::rings);
        walls.extend(rings.flat_map(|ring| sides(ring)).map(|line| wall(line, Some(at))));
    }
    let real = walls.len();
    // A door may also be in the edge of a hall.
    walls.extend(floor.edges().iter().map(|&line| wall(line, None)));
    let (mut patches, mut has_door) = (Vec::new(), vec![false; features.len()]);
    let index = RTree::bulk_load((0..).zip(&walls).map(|(at, wall)| boxed(&wall.line, at)).collect());
    for door in features {
        let Role::Door { is_exit } = door.role else { continue };
        let spans =
            door.parts.lines.iter().filter_map(|line| Some(Segment::new(*line.first()?, *line.last()?)));
        let spans = spans.chain(door.parts.outlines.iter().filter_map(|outline| middle_line(&outline.outer)));
        for given in spans.chain(door.parts.points.iter().map(|&point| Segment::new(point, point))) {
            let near =
                index.locate_in_envelope_intersecting(&around(&given, REACH + 5.0)).map(|wall| wall.data);
            let near: Vec<usize> = near.filter(|&at: &usize| walls[at].line.length() > 0.0).collect();
            let Some(line) = threshold(door, given, near.iter().map(|&at| walls[at].line)) else {
                problems.count(&door.place, "door(s) in no wall", "left out");
                continue;
            };
            for at in near {
                let is_cut = walls[at].cut(line);
                walls[at].room.filter(|_| is_cut).into_iter().for_each(|room| has_door[room] = true);
            }
            let [left, right] =
                [1.0, -1.0].map(|side| floor.contains(line.middle() + line.normal() * side * 1.5 * REACH));
            if left && right {
                patches.push(Area::convex(&rectangle(line, REACH)));
            }
            if is_exit && left != right {
                let outward = line.normal() * if left { -PORCH } else { PORCH };
                patches.push(Area::convex(&rectangle(line.shifted(outward / 3.0), PORCH * 2.0 / 3.0)));
                let exit = Form::Loop(rectangle(line.shifted(outward * 0.6), PORCH * 0.4));
                sketch.figures.push(Figure::new(Layer::Exits, exit, &door.place));
            } else if is_exit {
                problems.count(
                    &door.place,
                    "entrance(s) not at the edge of the floor",
                    "taken as a door, not as an exit",
                );
            }
        }
    }
    for (room, _) in
        features.iter().zip(has_door).filter(|(room, has_door)| room.role == Role::Room && !has_door)
    {
        problems.count(&room.place, "room(s) without a door", "walled in");
    }
    sketch.has_rooms = !floor.is_empty();
    if sketch.has_rooms {
        let floor = Area::union(&Vec::from_iter(patches.iter().chain([&floor])));
        sketch.figures.insert(0, Figure::new(Layer::Walkable, Form::Fill(floor.outlines()), &first.place));
    }
    let piece =
        |line: Segment| Figure::new(Layer::Obstacles, Form::Line(vec![line.start, line.end]), &first.place);
    let mut pieces = Vec::from_iter(walls.drain(..real).flat_map(Wall::pieces).map(piece));
    crate::plan_file::chains::drop_copies(&mut pieces);
    sketch.figures.extend(pieces);
}

/// The longest side of a door's outline, moved to its middle.
fn middle_line(ring: &[Vec2]) -> Option<Segment> {
    let longest = sides(ring).max_by(|a, b| a.length().total_cmp(&b.length()))?;
    Some(longest.shifted(ring.iter().sum::<Vec2>() / ring.len() as f64 - longest.middle()))
}

/// A door that is a point lies along the nearest wall.
fn threshold(door: &Feature, given: Segment, walls: impl Iterator<Item = Segment>) -> Option<Segment> {
    let middle = given.middle();
    let nearest = walls.min_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle)));
    let wall = nearest.filter(|wall| wall.distance(middle) <= REACH)?;
    if given.length() > 0.01 {
        return Some(given);
    }
    let width = door.metres("width").filter(|width| (0.1..=10.0).contains(width)).unwrap_or(DOOR_WIDTH);
    let (spot, half) = (wall.nearest(middle), (wall.end - wall.start).normalize() * width / 2.0);
    Some(Segment::new(spot - half, spot + half))
}

impl Wall {
    /// Whether the door lies in this wall. One that only meets it at a corner does not.
    fn cut(&mut self, door: Segment) -> bool {
        let along = (self.line.end - self.line.start).normalize();
        let [from, to] = [door.start, door.end].map(|end| (end - self.line.start).dot(along));
        let (from, to) = (from.min(to).max(0.0), from.max(to).min(self.line.length()));
        let is_in = along.dot((door.end - door.start).normalize()).abs() > 0.85
            && to - from > 0.01
            && door.distance(self.line.start + along * from.midpoint(to)) <= REACH;
        self.cuts.extend(is_in.then_some((from, to)));
        is_in
    }

    fn pieces(mut self) -> Vec<Segment> {
        let (whole, mut reached, mut pieces) = (self.line.length(), 0.0, Vec::new());
        self.cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        let at = |along: f64| {
            if along == whole { self.line.end } else { self.line.start.lerp(self.line.end, along / whole) }
        };
        for &(from, to) in self.cuts.iter().chain(&[(whole, whole)]) {
            pieces.extend((from > reached + 1e-3).then(|| Segment::new(at(reached), at(from))));
            reached = to.max(reached);
        }
        pieces
    }
}
