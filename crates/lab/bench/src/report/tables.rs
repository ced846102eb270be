//! What each table holds.

use anyhow::Result;

use super::claims::{accuracy_summary, claims};
use super::{Results, pick, plans, speed};
use crate::ladders::{FIRST_LADDER, SECOND_LADDER, SUMMITS, TUNED};
use jostle_figures::markdown::{Table, figure, percent, ratio, times};
use jostle_figures::sheet::{Row, Sheet};

type MakeTable = fn(&Results) -> Result<Table>;

/// Each fills the blocks of its name.
pub const TABLES: &[(&str, MakeTable)] = &[
    ("machine", machine),
    ("first-ladder", |results| ladder(results, &FIRST_LADDER, "straightforward_f64")),
    ("second-ladder", |results| ladder(results, &SECOND_LADDER, "aos scalar")),
    ("tuned", |results| ladder(results, &TUNED, "straightforward_f64")),
    ("summits", summits),
    ("authors-c", authors_c),
    ("claims", claims),
    ("ceilings", ceilings),
    ("model", model),
    ("default-model", default_model),
    ("exp", exp),
    ("accuracy", accuracy),
    ("plans-headline", plans::headline),
    ("plans", plans::against_jupedsim),
    ("threads-and-output", plans::threads_and_output),
    ("floors", plans::floors),
    ("third-ladder", plans::ladder),
    ("headline", speed::headline),
    ("crowd", speed::crowd),
    ("all-pairs", speed::all_pairs),
    ("scaling", speed::scaling),
    ("hard", speed::hard),
    ("pairs", speed::pairs),
];

fn machine(results: &Results) -> Result<Table> {
    Ok(Table::new(results.sheet("machine", &["fact", "value"])?).text("Machine", "fact").text("", "value"))
}

fn of_kernels(sheet: Sheet) -> Table {
    Table::new(sheet).code("Kernel", "kernel").text("Backend", "backend")
}

fn ladder(results: &Results, names: &[&str], baseline: &str) -> Result<Table> {
    let (n, kernels) = results.compared()?;
    let baseline = pick(&kernels, &[baseline]);
    let over = baseline.0.first().map_or("", |row| row.text("kernel"));
    Ok(of_kernels(pick(&kernels, names))
        .number(&format!("ns per pair, n = {n}"), "ns_per_pair")
        .computed(&format!("Over `{over}`"), |row| {
            times(ratio(baseline.number("ns_per_pair"), row.number("ns_per_pair")))
        })
        .number("Flops per pair", "flops_per_pair")
        .number("Flops per cycle", "flops_per_cycle")
        .computed("kB", |row| figure(ratio(row.number("bytes"), Some(1e3))))
        .number("Median error, m/s", "median_error")
        .number("Largest error, m/s", "max_error"))
}

fn summits(results: &Results) -> Result<Table> {
    let (n, kernels) = results.compared()?;
    let foot = pick(&kernels, &SUMMITS[..1]).number("ns_per_pair");
    Ok(of_kernels(pick(&kernels, &SUMMITS))
        .number(&format!("ns per pair, n = {n}"), "ns_per_pair")
        .computed("Speed-up", |row| times(ratio(foot, row.number("ns_per_pair"))))
        .number("Median error, m/s", "median_error"))
}

fn authors_c(results: &Results) -> Result<Table> {
    let sheet = results.sheet("authors-c", &["kernel", "n", "c_ns_per_pair", "rust_ns_per_pair"])?;
    Ok(Table::new(sheet)
        .code("Kernel", "kernel")
        .number("n", "n")
        .number("Their C, ns per pair", "c_ns_per_pair")
        .number("This lab in the same run", "rust_ns_per_pair")
        .computed("Time against theirs", |row| {
            percent(ratio(row.number("rust_ns_per_pair"), row.number("c_ns_per_pair")))
        }))
}

fn ceilings(results: &Results) -> Result<Table> {
    let sheet = results.sheet("ceilings", &["ceiling", "unit", "per_cycle", "per_ns"])?;
    Ok(Table::new(sheet)
        .text("Ceiling", "ceiling")
        .text("Unit", "unit")
        .number("Per cycle", "per_cycle")
        .number("Per ns", "per_ns"))
}

fn model(results: &Results) -> Result<Table> {
    let sheet = results.model()?;
    let on_skylake = |row: &Row, column| {
        figure(
            sheet
                .with("core", "Skylake")
                .with("kernel", row.text("kernel"))
                .with("backend", row.text("backend"))
                .number(column),
        )
    };
    let names = [&FIRST_LADDER[..], &SECOND_LADDER, &TUNED].concat();
    Ok(of_kernels(pick(&results.measured_model()?.1, &names))
        .number("Bytes stored", "bytes_stored")
        .number("Mix bound", "mix_bound")
        .number("Reorder buffer only", "reorder_buffer_only")
        .number("Estimate", "estimate")
        .number("llvm-mca", "llvm_mca")
        .number("Measured", "measured")
        .computed("Share of estimate", |row| percent(ratio(row.number("estimate"), row.number("measured"))))
        .computed("Skylake: estimate", |row| on_skylake(row, "estimate"))
        .computed("Skylake: llvm-mca", |row| on_skylake(row, "llvm_mca")))
}

fn default_model(results: &Results) -> Result<Table> {
    Ok(Table::new(results.default_model()?)
        .text("Backend", "backend")
        .computed("n", |row| row.text("n").to_owned())
        .number("Instructions", "instructions")
        .number("Flops", "flops")
        .number("Mix bound", "mix_bound")
        .number("Estimate", "estimate")
        .number("Measured", "measured")
        .computed("Share of estimate", |row| percent(ratio(row.number("estimate"), row.number("measured")))))
}

fn exp(results: &Results) -> Result<Table> {
    let sheet = results.sheet("exp", &["exp", "precision", "backend", "absolute_error", "ns_per_value"])?;
    let scalar = sheet.with("backend", "scalar");
    Ok(Table::new(sheet.filter(|row| row.text("backend") != "scalar"))
        .code("exp", "exp")
        .text("Type", "precision")
        .number("Absolute error", "absolute_error")
        .number("Relative error", "relative_error")
        .number("ulp", "ulps")
        .computed("Scalar, ns", |row| {
            figure(
                scalar
                    .with("exp", row.text("exp"))
                    .with("precision", row.text("precision"))
                    .number("ns_per_value"),
            )
        })
        .number("Vector, ns per value", "ns_per_value"))
}

fn accuracy(results: &Results) -> Result<Table> {
    Ok(Table::new(accuracy_summary(results)?)
        .code("exp or kernel", "name")
        .text("Type", "group")
        .number("Worst step, m/s", "worst_step")
        .computed("1 cm apart after", |row| row.text("parted").to_owned())
        .number("Apart after 60 s, m", "mean_distance"))
}
