//! Joins lines and arcs that meet end to end.

use std::collections::{HashMap, HashSet, VecDeque};

use jostle_model::Vec2;

use super::strokes::Stroke;

/// Strokes whose ends are within `tolerance` become one, which is closed if it comes round to its start.
pub fn join(mut strokes: Vec<Stroke>, tolerance: f64) -> Vec<Stroke> {
    // A line that was drawn twice cannot be seen in a CAD program.
    let mut drawn = HashSet::new();
    strokes.retain(|stroke| {
        let bits: Vec<_> =
            stroke.points.iter().map(|point| (point + 0.0).to_array().map(f64::to_bits)).collect();
        drawn.insert((stroke.closed, bits.iter().rev().copied().collect::<Vec<_>>().min(bits)))
    });
    let ends = Ends::new(&strokes, tolerance);
    let (mut used, mut joined) = (vec![false; strokes.len()], Vec::new());
    for (number, stroke) in strokes.iter().enumerate() {
        if std::mem::replace(&mut used[number], true) {
            continue;
        }
        let mut chain = VecDeque::from(stroke.points.clone());
        let mut closed = stroke.closed || comes_round(&chain, tolerance);
        // First onwards from the end, and then from the start.
        for _ in 0..2 {
            while let Some((next, backwards)) =
                chain.back().filter(|_| !closed).and_then(|&end| ends.at(end, &used))
            {
                used[next] = true;
                let points = strokes[next].points.iter();
                if backwards {
                    chain.extend(points.rev().skip(1))
                } else {
                    chain.extend(points.skip(1))
                }
                closed = comes_round(&chain, tolerance);
            }
            chain.make_contiguous().reverse();
        }
        if comes_round(&chain, tolerance) {
            chain.pop_back();
        }
        joined.push(Stroke { points: chain.into(), closed, ..stroke.clone() });
    }
    joined
}

fn comes_round(chain: &VecDeque<Vec2>, tolerance: f64) -> bool {
    chain.len() > 3 && chain[0].distance(chain[chain.len() - 1]) <= tolerance
}

/// The loose ends by place: each with its stroke's number, and whether it is that stroke's last point.
struct Ends {
    tolerance: f64,
    cells: HashMap<[i64; 2], Vec<(Vec2, usize, bool)>>,
}

impl Ends {
    fn new(strokes: &[Stroke], tolerance: f64) -> Self {
        let mut ends = Self { tolerance, cells: HashMap::new() };
        for (number, Stroke { points, .. }) in strokes.iter().enumerate().filter(|(_, stroke)| !stroke.closed)
        {
            for (end, is_last) in [(points[0], false), (points[points.len() - 1], true)] {
                ends.cells.entry(ends.cell(end)).or_default().push((end, number, is_last));
            }
        }
        ends
    }

    fn cell(&self, point: Vec2) -> [i64; 2] {
        (point / self.tolerance).floor().to_array().map(|index| index as i64)
    }

    /// The stroke that goes on from `point`. Where several meet, as walls do, none is singled out: a
    /// chain round a room would otherwise turn it into a solid block.
    fn at(&self, point: Vec2, used: &[bool]) -> Option<(usize, bool)> {
        let [x, y] = self.cell(point);
        let around = (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| [x.wrapping_add(dx), y.wrapping_add(dy)]));
        let near = around.filter_map(|cell| self.cells.get(&cell)).flatten();
        let meeting: Vec<_> = near.filter(|end| end.0.distance(point) <= self.tolerance).take(3).collect();
        let next = meeting.iter().find(|end| !used[end.1]).filter(|_| meeting.len() == 2);
        next.map(|end| (end.1, end.2))
    }
}
