//! The papers' claims beside the measurements.

use anyhow::Result;

use super::{Results, pick};
use jostle_figures::markdown::{Table, figure, percent, ratio, times};
use jostle_figures::sheet::{Sheet, optional, row};

pub fn claims(results: &Results) -> Result<Table> {
    let (_, kernels) = results.compared()?;
    let time = |name| pick(&kernels, &[name]).number("ns_per_pair");
    let speed_up = |slow, fast| times(ratio(time(slow), time(fast)));

    let limit = results.sheet("exp", &["exp", "precision", "absolute_error"])?.with("exp", "limit");
    let [single, double] =
        ["f32", "f64"].map(|precision| figure(limit.with("precision", precision).number("absolute_error")));

    let aliasing = results.sheet("aliasing", &["columns", "n", "ns_per_pair"])?.with("columns", "together");
    let (at_power, beside): (Vec<_>, Vec<_>) =
        aliasing.points("n", "ns_per_pair").into_iter().partition(|&(n, _)| (n as u64).is_power_of_two());
    let mean = |points: &[(f64, f64)]| {
        (!points.is_empty()).then(|| points.iter().map(|(_, ns)| ns).sum::<f64>() / points.len() as f64)
    };

    let model = pick(&results.measured_model()?.1, &["aosoa_fast_exp"]);
    let [paper_model, full_model] = ["reorder_buffer_only", "estimate"]
        .map(|column| percent(ratio(model.number(column), model.number("measured"))));

    let accuracy = accuracy_summary(results)?;
    let parted = |name| {
        accuracy.with("name", name).0.first().map_or(figure(None), |row| row.text("parted").to_owned())
    };

    let claims = [
        ("1", "`stdc_2_5_1` over `straightforward_f64`", "2×", speed_up("straightforward_f64", "stdc_2_5_1")),
        (
            "2",
            "`vectorize_4` over `straightforward_f32`",
            "19×",
            speed_up("straightforward_f32", "vectorize_4"),
        ),
        ("3", "Absolute error of the limit exp", "5e-5", format!("{double} in f64, {single} in f32")),
        (
            "4",
            "Time per pair at n = 2¹⁴ against its neighbours",
            "1.5 flops per cycle lost, of about 10",
            times(ratio(mean(&at_power), mean(&beside))),
        ),
        (
            "5",
            "`aosoa_shuffle` over the compiler's `aosoa_16`",
            "3.3×",
            format!(
                "{} vectorised, {} not",
                speed_up("aosoa_16 auto+fma", "aosoa_shuffle"),
                speed_up("aosoa_16 scalar+fma", "aosoa_shuffle")
            ),
        ),
        ("6", "`aosoa_fast_exp` over `aos`", "18.5×", speed_up("aos scalar", "aosoa_fast_exp")),
        (
            "7",
            "Share of the estimate that `aosoa_fast_exp` reaches",
            "90%",
            format!("{full_model}, or {paper_model} with the reorder buffer only"),
        ),
        (
            "8",
            "Error of one step with the fast exp",
            "1e-7",
            figure(accuracy.with("name", "aosoa_fast_exp").number("worst_step")) + " m/s at worst",
        ),
        (
            "9",
            "Time until a run parts from the reference: accurate exp, fast exp",
            "40 s, 23 s",
            format!("{}, {}", parted("aosoa_registers"), parted("aosoa_fast_exp")),
        ),
    ];
    let rows = claims.map(|(number, claim, paper, measured)| {
        row!(number = number, claim = claim, paper = paper, measured = measured)
    });
    Ok(Table::new(Sheet(rows.into()))
        .text("", "number")
        .text("Claim", "claim")
        .text("Paper", "paper")
        .text("Measured", "measured"))
}

/// One row for each run of the accuracy study, with its worst step and the time at which it parts from
/// the reference.
pub fn accuracy_summary(results: &Results) -> Result<Sheet> {
    /// In m.
    const PARTED: f64 = 0.01;
    let sheet =
        results.sheet("accuracy", &["name", "group", "seconds", "max_step_error", "mean_distance"])?;
    let summary = |(_, run): (String, Sheet)| {
        let worst = run.0.iter().filter_map(|row| row.number("max_step_error")).reduce(f64::max);
        let parted = run.filter(|row| row.number("mean_distance").is_none_or(|distance| distance > PARTED));
        let parted = parted.number("seconds").map_or("never".to_owned(), |seconds| format!("{seconds} s"));
        Some(run.0.last()?.clone().with("worst_step", optional(worst)).with("parted", parted))
    };
    Ok(Sheet(sheet.groups(&["group", "name"]).into_iter().filter_map(summary).collect()))
}
