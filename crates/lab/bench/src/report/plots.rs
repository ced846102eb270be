//! What each plot shows.

use anyhow::Result;

use super::{Results, pick, plans, speed};
use crate::ladders::{FIRST_LADDER, LAYOUTS, SECOND_LADDER, TUNED};
use jostle_figures::axis::Axis;
use jostle_figures::chart::{Chart, Style};
use jostle_figures::markdown::ratio;
use jostle_figures::sheet::Sheet;

type Plot = fn(&Results) -> Result<Chart>;

/// Each becomes the SVG file of its name.
pub const PLOTS: &[(&str, Plot)] = &[
    ("performance-scalar", |results| performance(results, "the scalar steps", &FIRST_LADDER[..5])),
    ("performance-f32", |results| performance(results, "the vector steps in f32", &FIRST_LADDER[5..])),
    ("performance-f64", |results| performance(results, "the second ladder, in f64", &SECOND_LADDER)),
    ("performance-tuned", |results| performance(results, "the tuned kernels", &TUNED)),
    ("plans", plans::plot),
    ("peers", speed::peers_plot),
    ("scaling", speed::scaling_plot),
    ("speed-up", speed_up),
    ("layouts", layouts),
    ("memory", memory),
    ("roofline", roofline),
    ("model", model),
    ("aliasing", aliasing),
    ("exp-f32", |results| exp(results, "f32")),
    ("exp-f64", |results| exp(results, "f64")),
    ("step-error-f32", |results| step_error(results, "f32")),
    ("step-error-f64", |results| step_error(results, "f64")),
    ("drift-f32", |results| drift(results, "f32")),
    ("drift-f64", |results| drift(results, "f64")),
    ("drift-kernels", |results| drift(results, "kernel")),
];

const KERNEL: &[&str] = &["kernel", "backend"];

fn sizes(sheet: &Sheet) -> Vec<f64> {
    sheet.groups(&["n"]).iter().filter_map(|(_, rows)| rows.number("n")).collect()
}

/// One line over n for each kernel.
fn against_n(title: String, kernels: &Sheet, y: Axis, column: &str) -> Chart {
    let x = Axis::logarithmic("n (people)").ticks_at(sizes(kernels));
    Chart::new(title, x, y).with_groups(kernels.groups(KERNEL), Style::Marked, "n", column)
}

fn performance(results: &Results, subject: &str, names: &[&str]) -> Result<Chart> {
    let (kernels, y) = (pick(&results.kernels()?, names), Axis::linear("performance (flops per cycle)"));
    Ok(against_n(format!("Performance of {subject}"), &kernels, y, "flops_per_cycle"))
}

fn memory(results: &Results) -> Result<Chart> {
    let names = [
        "straightforward_f64",
        "vectorize_2",
        "stdc_2_4",
        "aosoa_shuffle",
        "vectorize_3",
        "tuned_fast portable",
    ];
    let kernels = pick(&results.kernels()?, &names);
    Ok(against_n("Memory that a kernel holds".into(), &kernels, Axis::logarithmic("heap (bytes)"), "bytes"))
}

fn speed_up(results: &Results) -> Result<Chart> {
    let (n, kernels) = results.compared()?;
    let baseline = pick(&kernels, &["straightforward_f64"]).number("ns_per_pair");
    let steps = pick(&kernels, &[&FIRST_LADDER[..], &SECOND_LADDER, &TUNED].concat()).groups(KERNEL);
    let axes = ["speed-up over straightforward_f64 (×)", "kernel and backend"];
    Ok(Chart::bars(format!("What each step buys, at n = {n}"), axes, steps, &["speed-up"], |rows, _| {
        ratio(baseline, rows.number("ns_per_pair"))
    }))
}

fn layouts(results: &Results) -> Result<Chart> {
    const BACKENDS: [&str; 4] = ["scalar", "scalar+fma", "auto", "auto+fma"];
    let (n, kernels) = results.compared()?;
    Ok(Chart::bars(
        format!("Layouts with FMA and auto-vectorisation off and on, at n = {n}"),
        ["performance (flops per cycle)", "layout"],
        pick(&kernels, &LAYOUTS).groups(&["kernel"]),
        &BACKENDS,
        |rows, backend| rows.with("backend", BACKENDS[backend]).number("flops_per_cycle"),
    ))
}

fn roofline(results: &Results) -> Result<Chart> {
    const INTENSITY: (f64, f64) = (0.05, 20.0);
    let (n, kernels) = results.compared()?;
    let ceilings = results.sheet("ceilings", &["ceiling", "unit", "per_cycle"])?;
    let heights = |unit| {
        ceilings
            .with("unit", unit)
            .0
            .into_iter()
            .filter_map(|row| Some((row.text("ceiling").to_owned(), row.number("per_cycle")?)))
    };
    let [top, steepest] =
        ["flops", "bytes"].map(|unit| heights(unit).map(|(_, height)| height).fold(1.0, f64::max));
    let x = Axis::logarithmic("arithmetic intensity (flops per byte loaded or stored)")
        .between(INTENSITY.0, INTENSITY.1);
    let mut chart = Chart::new(
        format!("Cache-aware roofline: all pairs at n = {n}, and the default model"),
        x,
        Axis::logarithmic("performance (flops per cycle)"),
    );
    for (name, flops) in heights("flops") {
        let knee = (flops / steepest).max(INTENSITY.0);
        chart = chart.with(&name, Style::Guide, vec![(knee, flops), (INTENSITY.1, flops)]);
    }
    let names = [
        "straightforward_f64",
        "stdc_2_5_1",
        "aosoa_16 auto+fma",
        "aosoa_shuffle",
        "aosoa_fast_exp",
        "vectorize_1",
        "vectorize_3",
        "vectorize_4",
        "tuned_fast avx2",
        "tuned_fast avx512",
    ];
    let loops = results.model()?;
    for (label, rows) in pick(&kernels, &names).groups(KERNEL) {
        let traffic = pick(&loops, &[&label]);
        let point =
            ratio(traffic.number("flops"), traffic.number("bytes_moved")).zip(rows.number("flops_per_cycle"));
        chart = chart.with(&label, Style::Marked, point.into_iter().collect());
    }
    for (label, rows) in
        pick(&results.default_model()?, &["jostle2026 avx2", "jostle2026 avx512"]).groups(KERNEL)
    {
        let [intensity, performance] =
            ["bytes_moved", "usual"].map(|column| ratio(rows.number("flops"), rows.number(column)));
        chart = chart.with(&label, Style::Marked, intensity.zip(performance).into_iter().collect());
    }
    for (name, bytes) in heights("bytes") {
        chart = chart.with(
            &format!("{name} bandwidth"),
            Style::Line,
            vec![(top / bytes, top), (INTENSITY.0, INTENSITY.0 * bytes)],
        );
    }
    Ok(chart)
}

fn model(results: &Results) -> Result<Chart> {
    const COLUMNS: [&str; 4] = ["mix_bound", "reorder_buffer_only", "estimate", "llvm_mca"];
    let names = [
        "stdc_2_4",
        "aosoa_shuffle",
        "aosoa_registers",
        "aosoa_fast_exp",
        "vectorize_1",
        "vectorize_3",
        "vectorize_4",
        "tuned_fast avx2",
        "tuned_fast avx512",
    ];
    let (core, sheet) = results.measured_model()?;
    Ok(Chart::bars(
        format!("The model for {core} against the measurement"),
        ["predicted time (% of the measured time)", "kernel and backend"],
        pick(&sheet, &names).groups(KERNEL),
        &["instruction mix", "reorder buffer only", "estimate", "llvm-mca"],
        |rows, column| Some(100.0 * ratio(rows.number(COLUMNS[column]), rows.number("measured"))?),
    ))
}

fn aliasing(results: &Results) -> Result<Chart> {
    let sheet = results.sheet("aliasing", &["columns", "n", "ns_per_pair"])?;
    let sizes = sizes(&sheet);
    let (first, last) = (sizes.first().map_or(0.0, |n| n - 16.0), sizes.last().map_or(1.0, |n| n + 16.0));
    let x = Axis::linear("n (people)").between(first, last).ticks_at(sizes);
    let groups = sheet.groups(&["columns"]).into_iter().map(|(name, rows)| (format!("x and y {name}"), rows));
    let chart = Chart::new("vectorize_4 around a power of two", x, Axis::linear("time (ns per pair)"));
    Ok(chart.with_groups(groups.collect(), Style::Marked, "n", "ns_per_pair"))
}

fn exp(results: &Results, precision: &str) -> Result<Chart> {
    let sheet = results
        .sheet("exp", &["exp", "precision", "ns_per_value", "absolute_error"])?
        .with("precision", precision);
    let title =
        format!("Error against speed of exp in {precision}; each line joins the vector and the scalar form");
    let chart = Chart::new(
        title,
        Axis::logarithmic("time (ns per value)"),
        Axis::logarithmic("largest absolute error for x ≤ 0 (no unit)"),
    );
    Ok(chart.with_groups(sheet.groups(&["exp"]), Style::Marked, "ns_per_value", "absolute_error"))
}

fn over_time(results: &Results, group: &str, title: &str, y: &str, column: &str) -> Result<Chart> {
    let sheet = results.sheet("accuracy", &["name", "group", "seconds", column])?.with("group", group);
    let subject = if group == "kernel" { "whole kernels".to_owned() } else { format!("each exp in {group}") };
    let x = Axis::linear("simulated time (s)").between(0.0, 60.0);
    let chart = Chart::new(format!("{title}: {subject}"), x, Axis::logarithmic(y));
    Ok(chart.with_groups(sheet.groups(&["name"]), Style::Line, "seconds", column))
}

fn step_error(results: &Results, group: &str) -> Result<Chart> {
    over_time(results, group, "Error of one step", "largest velocity error (m/s)", "max_step_error")
}

fn drift(results: &Results, group: &str) -> Result<Chart> {
    over_time(results, group, "Accumulated error", "mean distance from the reference (m)", "mean_distance")
}
