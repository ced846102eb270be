//! Stretches of a line.

use jostle_model::{Segment, Vec2};

use crate::Area;
use crate::noding::ON_LINE;

/// How far along `line` a segment starts and ends, if it lies on that line.
fn along(line: &Segment, other: &Segment) -> Option<[f64; 2]> {
    let direction = (line.end - line.start).normalize();
    let ends = [other.start, other.end].map(|end| direction.dot(end - line.start));
    let [from, to] = [ends[0].min(ends[1]).max(0.0), ends[0].max(ends[1]).min(line.length())];
    let is_on = |at: f64| other.distance(line.start + direction * at) < ON_LINE;
    (to - from > 2.0 * ON_LINE && is_on(from) && is_on(to)).then_some([from, to])
}

/// The parts of `lines` along which none of `spans` lies.
pub fn without_spans(lines: &[Segment], spans: &[Segment]) -> Vec<Segment> {
    let mut left = Vec::new();
    for line in lines {
        let mut taken: Vec<[f64; 2]> = spans.iter().filter_map(|span| along(line, span)).collect();
        if taken.is_empty() {
            left.push(*line);
            continue;
        }
        taken.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (length, mut reached) = (line.length(), 0.0);
        let point = |at: f64| if at == length { line.end } else { line.start.lerp(line.end, at / length) };
        for [from, to] in taken.into_iter().chain([[length; 2]]) {
            if from - reached > ON_LINE {
                left.push(Segment::new(point(reached), point(from)));
            }
            reached = to.max(reached);
        }
    }
    left
}

/// The parts of `line` that have `area` on their right, and none of `walls` along them.
pub fn open_spans(line: Segment, area: &Area, walls: &[Segment]) -> Vec<Segment> {
    let way: Vec2 = line.end - line.start;
    let facing: Vec<Segment> =
        area.edges().iter().copied().filter(|edge| (edge.end - edge.start).dot(way) < 0.0).collect();
    without_spans(&without_spans(&[line], &without_spans(&[line], &facing)), walls)
}
