//! Exits that are drawn as a line or as a door's symbol.

use jostle_geometry::{Area, Boxed, Filling, around, boxed, convex_hull, signed_size};
use jostle_model::{Segment, Vec2};
use rstar::RTree;

use super::drawing::bounds;
use super::problems::Problems;
use super::repair::{area_of, stray};
use super::sketch::{Figure, Form, length, segments};

/// How far an exit reaches to each side of its line, in m. More would let people out before the door.
const REACH: f64 = 0.1;
/// The shortest line that is an exit, and the largest symbol, in m.
const SHORTEST: f64 = 0.5;
const LARGEST_SYMBOL: f64 = 4.0;
/// A door's hinge and its jamb are this near to a wall, in m.
const AT_WALL: f64 = 0.3;

/// Each line, or each symbol of lines that touch, becomes a strip.
pub fn from_lines(figures: Vec<Figure>, walls: &[Segment], problems: &mut Problems) -> Vec<Figure> {
    if !figures.iter().any(Figure::is_line) {
        return figures;
    }
    let walls = RTree::bulk_load(walls.iter().map(|wall| boxed(wall, *wall)).collect());
    let mut exits = Vec::new();
    for cluster in clusters(&figures) {
        let (lines, outlines): (Vec<&Figure>, Vec<&Figure>) = cluster.iter().partition(|one| one.is_line());
        let points = Vec::from_iter(cluster.iter().flat_map(|figure| figure.form.points()));
        let (hull, (min, max)) = (convex_hull(&points), bounds(points.into_iter()).unwrap_or_default());
        let is_outlined =
            !outlines.is_empty() && area_of(outlines.clone()).size() > signed_size(&hull).abs() / 2.0;
        if lines.is_empty() || is_outlined || min.distance(max) < SHORTEST {
            exits.extend(outlines.into_iter().cloned());
            lines.into_iter().for_each(|line| stray(line, problems));
            continue;
        }
        let is_symbol = min.distance(max) <= LARGEST_SYMBOL && signed_size(&hull).abs() > REACH * SHORTEST;
        let made = if is_symbol {
            let form = threshold(&hull, &walls).and_then(|line| strip(&line)).unwrap_or(Form::Loop(hull));
            vec![cluster[0].with(form)]
        } else {
            exits.extend(outlines.into_iter().cloned());
            let each = lines.into_iter().filter_map(|figure| {
                let line = Vec::from_iter(figure.form.points());
                let form = strip(&line).filter(|_| length(&line) >= SHORTEST);
                form.is_none().then(|| stray(figure, problems));
                Some(figure.with(form?))
            });
            each.collect()
        };
        made.iter().for_each(|exit| {
            problems.count(
                &exit.place,
                "exit(s) drawn with open lines",
                "read as a strip along the line or across the doorway",
            )
        });
        exits.extend(made);
    }
    exits
}

/// The figures whose bounding boxes touch.
fn clusters(figures: &[Figure]) -> Vec<Vec<&Figure>> {
    let diagonal = |at: usize| Segment::new(figures[at].form.bounds().0, figures[at].form.bounds().1);
    let mut left = RTree::bulk_load((0..figures.len()).map(|at| boxed(&diagonal(at), at)).collect());
    let (mut clusters, mut is_taken) = (Vec::new(), vec![false; figures.len()]);
    for first in 0..figures.len() {
        let (mut members, mut done) = (Vec::from_iter((!is_taken[first]).then_some(first)), 0);
        is_taken[first] = true;
        while let Some(&at) = members.get(done) {
            let touching =
                left.drain_in_envelope_intersecting(around(&diagonal(at), 0.05)).map(|other| other.data);
            members.extend(touching.filter(|&other| !std::mem::replace(&mut is_taken[other], true)));
            done += 1;
        }
        members.sort_unstable();
        clusters.extend((done > 0).then(|| members.into_iter().map(|at| &figures[at]).collect()));
    }
    clusters
}

/// The line across the doorway: that between two corners of the symbol's hull which best spans a gap in the walls.
fn threshold(hull: &[Vec2], walls: &RTree<Boxed<Segment>>) -> Option<[Vec2; 2]> {
    let to_wall = |point: Vec2| {
        let near = walls.locate_in_envelope_intersecting(&around(&Segment::new(point, point), AT_WALL));
        near.map(|wall| wall.data.distance(point)).fold(AT_WALL, f64::min)
    };
    let jambs = hull.iter().map(|&corner| (corner, to_wall(corner))).filter(|jamb| jamb.1 < AT_WALL);
    let jambs = Vec::from_iter(jambs.take(64));
    let pairs = jambs.iter().enumerate().flat_map(|(at, a)| jambs[..at].iter().map(move |b| (a, b)));
    let scored = pairs
        .filter(|(a, b)| a.0.distance(b.0) >= SHORTEST)
        .map(|(a, b)| (to_wall(a.0.midpoint(b.0)) - a.1 - b.1, [a.0, b.0]));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

fn strip(line: &[Vec2]) -> Option<Form> {
    let pieces = segments(line).filter(|piece| piece.length() > 0.0).map(|piece| rectangle(piece, REACH));
    let area = Area::filled(&Vec::from_iter(pieces), Filling::Union).ok().filter(|area| !area.is_empty())?;
    Some(Form::Fill(area.outlines()))
}

/// It reaches as far as `reach` to each side of `line`.
pub fn rectangle(line: Segment, reach: f64) -> Vec<Vec2> {
    let across = line.normal() * reach;
    vec![line.start - across, line.end - across, line.end + across, line.start + across]
}
