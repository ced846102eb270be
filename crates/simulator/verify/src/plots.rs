//! The findings that are points of a curve, drawn beside what they are held against.

use jostle_figures::axis::Axis;
use jostle_figures::chart::{Chart, Style};

use crate::{Expected, Finding};

/// The name, the title, the two axes, and the source of the expected values.
const PLOTS: [[&str; 5]; 9] = [
    ["corridor", "Speed in a one-way corridor", "density (1/m²)", "speed (m/s)", "experiment"],
    ["bottlenecks", "Flow through a bottleneck", "width (m)", "flow (1/s)", "experiment"],
    ["doors", "Flow through a door", "width (m)", "flow (1/s)", ""],
    ["weidmann", "RiMEA 4: speed against density", "density (1/m²)", "speed (m/s)", "Weidmann"],
    ["single_file", "RiMEA 16: single file", "density (1/m)", "speed (m/s)", ""],
    ["three_floors", "RiMEA 8: three floors", "desired speed (m/s)", "evacuation time (s)", ""],
    ["stairs", "Flow on a stair, with the limits for going down", "width (m)", "flow (1/(m·s))", ""],
    ["lanes", "Lanes with helbing1995", "width of the walkway (m)", "lanes", "0.36·W + 0.59"],
    ["faster_is_slower", "Faster is slower, with helbing2000", "desired speed (m/s)", "leaving time (s)", ""],
];

/// Each plot that has any points, with its name.
pub fn plots(findings: &[Finding]) -> impl Iterator<Item = (&'static str, Chart)> {
    let plot = move |[name, title, x, y, source]: [&'static str; 5]| {
        let mut series: Vec<(&str, Vec<(f64, &Finding)>)> = Vec::new();
        for finding in findings {
            let Some((_, label, x)) = finding.point.as_ref().filter(|point| point.0 == name) else {
                continue;
            };
            match series.iter_mut().find(|(known, _)| known == label) {
                Some((_, points)) => points.push((*x, finding)),
                None => series.push((label, vec![(*x, finding)])),
            }
        }
        let tested = series.first()?.1.iter().filter(|(_, finding)| finding.expected != Expected::Anything);
        let curve =
            |y: fn(Expected) -> f64| tested.clone().map(|(x, finding)| (*x, y(finding.expected))).collect();
        let chart = Chart::new(title, Axis::linear(x), Axis::linear(y))
            .with("most", Style::Guide, curve(|expected| expected.bounds().1))
            .with("least", Style::Guide, curve(|expected| expected.bounds().0.max(0.0)))
            .with(source, Style::Marked, curve(|expected| expected.value().unwrap_or(f64::NAN)));
        let measured = |chart: Chart, (label, points): &(&str, Vec<(f64, &Finding)>)| {
            chart.with(
                label,
                Style::Marked,
                points.iter().map(|(x, finding)| (*x, finding.measured)).collect(),
            )
        };
        Some((name, series.iter().fold(chart, measured)))
    };
    PLOTS.into_iter().filter_map(plot)
}
