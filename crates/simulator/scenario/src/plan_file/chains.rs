//! Joins lines and arcs that meet end to end.

use std::collections::{HashMap, HashSet, VecDeque};

use jostle_model::Vec2;

use super::sketch::{Figure, Form};

/// A line that was drawn twice cannot be seen in a CAD program.
pub fn drop_copies(figures: &mut Vec<Figure>) {
    let mut drawn = HashSet::new();
    figures.retain(|figure| {
        let bits =
            Vec::from_iter(figure.form.points().map(|point| (point + 0.0).to_array().map(f64::to_bits)));
        let form = std::mem::discriminant(&figure.form);
        drawn.insert((form, bits.iter().rev().copied().collect::<Vec<_>>().min(bits)))
    });
}

/// Lines whose ends are within `tolerance` become one, which is a loop if it comes round to its start.
pub fn join(figures: Vec<Figure>, tolerance: f64) -> Vec<Figure> {
    let ends = Ends::new(&figures, tolerance);
    let (mut used, mut joined) = (vec![false; figures.len()], Vec::new());
    for (number, figure) in figures.iter().enumerate() {
        if std::mem::replace(&mut used[number], true) {
            continue;
        }
        if let Form::Fill(_) = figure.form {
            joined.push(figure.clone());
            continue;
        }
        let mut chain = VecDeque::from_iter(figure.form.points());
        let mut closed = !figure.is_line() || comes_round(&chain, tolerance);
        // First onwards from the end, and then from the start.
        for _ in 0..2 {
            while let Some((next, backwards)) =
                chain.back().filter(|_| !closed).and_then(|&end| ends.at(end, &used))
            {
                used[next] = true;
                let mut points = Vec::from_iter(figures[next].form.points());
                if backwards {
                    points.reverse();
                }
                chain.extend(&points[1..]);
                closed = comes_round(&chain, tolerance);
            }
            chain.make_contiguous().reverse();
        }
        if comes_round(&chain, tolerance) {
            chain.pop_back();
        }
        joined.push(figure.with(if closed { Form::Loop(chain.into()) } else { Form::Line(chain.into()) }));
    }
    joined
}

/// Takes out the lines that branch off an outline and end nowhere, since they keep it from being joined.
pub fn take_dangles(figures: &mut Vec<Figure>, tolerance: f64) -> Vec<Figure> {
    let ends = Ends::new(figures, tolerance);
    let dangles = |figure: &mut Figure| {
        let meeting = tips(figure).map(|tips| tips.map(|tip| ends.meeting(tip).len()));
        matches!(meeting, Some([1, 3] | [3, 1]))
    };
    figures.extract_if(.., dangles).collect()
}

/// The two ends of a line.
pub fn tips(figure: &Figure) -> Option<[Vec2; 2]> {
    let Form::Line(points) = &figure.form else { return None };
    Some([*points.first()?, *points.last()?])
}

fn comes_round(chain: &VecDeque<Vec2>, tolerance: f64) -> bool {
    chain.len() > 3 && chain[0].distance(chain[chain.len() - 1]) <= tolerance
}

/// A line's end, its number, and whether this is its last point.
type End = (Vec2, usize, bool);

/// The loose ends by place.
struct Ends {
    tolerance: f64,
    cells: HashMap<[i64; 2], Vec<End>>,
}

impl Ends {
    /// With more ends than this in one cell, several meet at each.
    const CROWD: usize = 32;

    fn new(figures: &[Figure], tolerance: f64) -> Self {
        let mut ends = Self { tolerance, cells: HashMap::new() };
        for (number, figure) in figures.iter().enumerate() {
            for (end, is_last) in tips(figure).into_iter().flatten().zip([false, true]) {
                let cell = ends.cells.entry(ends.cell(end)).or_default();
                cell.extend((cell.len() < Self::CROWD).then_some((end, number, is_last)));
            }
        }
        ends
    }

    fn cell(&self, point: Vec2) -> [i64; 2] {
        (point / self.tolerance).floor().to_array().map(|index| index as i64)
    }

    /// Up to three of the ends at `point`.
    fn meeting(&self, point: Vec2) -> Vec<&End> {
        let [x, y] = self.cell(point);
        let around = (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| [x.wrapping_add(dx), y.wrapping_add(dy)]));
        let near = around.filter_map(|cell| self.cells.get(&cell)).flatten();
        near.filter(|end| end.0.distance(point) <= self.tolerance).take(3).collect()
    }

    /// The line that goes on from `point`. Where several meet, as walls do, none is singled out: a
    /// chain round a room would otherwise turn it into a solid block.
    fn at(&self, point: Vec2, used: &[bool]) -> Option<(usize, bool)> {
        let meeting = self.meeting(point);
        let next = meeting.iter().find(|end| !used[end.1]).filter(|_| meeting.len() == 2);
        next.map(|end| (end.1, end.2))
    }
}
