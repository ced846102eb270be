//! The tables and the plot of whole runs on floor plans.

use anyhow::Result;
use jostle_figures::chart::Chart;
use jostle_figures::markdown::{Table, figure, ratio, times};
use jostle_figures::sheet::{Row, Sheet};

use super::Results;

const COLUMNS: [&str; 4] = ["plan", "program", "ns", "least_ns"];
const OURS: &str = "1 thread";
const COST: &str = "µs a person-second";

fn microseconds(ns: Option<f64>) -> Option<f64> {
    ratio(ns, Some(1e3))
}

/// The fastest run of a program on the plan of `row`.
fn fastest(sheet: &Sheet, row: &Row, program: &str) -> Option<f64> {
    microseconds(sheet.with("plan", row.text("plan")).with("program", program).number("least_ns"))
}

fn beside_jupedsim(sheet: &Sheet, rows: Sheet) -> Table {
    Table::new(rows)
        .text("Plan", "plan")
        .computed("People", |row| row.text("people").to_owned())
        .computed(&format!("jostle, {COST}"), |row| figure(fastest(sheet, row, OURS)))
        .computed("JuPedSim", |row| figure(fastest(sheet, row, "JuPedSim")))
        .computed("Faster by", |row| times(ratio(fastest(sheet, row, "JuPedSim"), fastest(sheet, row, OURS))))
}

/// The plans that both programs ran.
pub fn headline(results: &Results) -> Result<Table> {
    let sheet = results.sheet("plans", &COLUMNS)?;
    Ok(beside_jupedsim(
        &sheet,
        sheet.with("program", OURS).filter(|row| fastest(&sheet, row, "JuPedSim").is_some()),
    ))
}

pub fn against_jupedsim(results: &Results) -> Result<Table> {
    let sheet = results.sheet("plans", &COLUMNS)?;
    Ok(beside_jupedsim(&sheet, sheet.with("program", OURS))
        .computed("jostle's median", |row| figure(microseconds(row.number("ns"))))
        .number("Wall time, s", "wall_seconds")
        .number("Set-up, s", "setup_seconds"))
}

pub fn threads_and_output(results: &Results) -> Result<Table> {
    let sheet = results.sheet("plans", &COLUMNS)?;
    let against =
        |row: &Row, slow, quick| times(ratio(fastest(&sheet, row, slow), fastest(&sheet, row, quick)));
    Ok(Table::new(sheet.with("program", OURS))
        .text("Plan", "plan")
        .computed("Gain from a second thread", |row| against(row, OURS, "2 threads"))
        .computed("Wall time with CSV and the report", |row| {
            against(row, "2 threads and all output", "2 threads")
        }))
}

pub fn floors(results: &Results) -> Result<Table> {
    let sheet = results.sheet("floors", &["case", "baseline", "ns", "setup_seconds", "bytes_per_person"])?;
    let baseline = |row: &Row| sheet.with("case", row.text("baseline")).number("ns");
    Ok(Table::new(sheet.clone())
        .text("Case", "case")
        .computed(COST, |row| figure(microseconds(row.number("ns"))))
        .computed("Over the row above", |row| times(ratio(row.number("ns"), baseline(row))))
        .number("Set-up, s", "setup_seconds")
        .number("Bytes a person", "bytes_per_person"))
}

pub fn ladder(results: &Results) -> Result<Table> {
    let sheet = results.sheet("third-ladder", &COLUMNS)?;
    let plans = Vec::from_iter(sheet.groups(&["plan"]).into_iter().map(|(plan, _)| plan));
    let cost = |row: &Row, plan: &str| {
        microseconds(sheet.with("plan", plan).with("program", row.text("program")).number("least_ns"))
    };
    let mean = |row: &Row| {
        let product = plans.iter().map(|plan| cost(row, plan)).product::<Option<f64>>();
        product.map(|product| product.powf((plans.len() as f64).recip()))
    };
    let table =
        Table::new(sheet.with("plan", plans.first().map_or("", String::as_str))).text("Step", "program");
    let table = plans.iter().fold(table, |table, plan| table.computed(plan, |row| figure(cost(row, plan))));
    Ok(table.computed("Over the first, geometric mean", |row| {
        times(ratio(sheet.0.first().and_then(mean), mean(row)))
    }))
}

pub fn plot(results: &Results) -> Result<Chart> {
    const PROGRAMS: [&str; 3] = [OURS, "2 threads", "2 threads and all output"];
    Ok(Chart::bars(
        "Whole runs of the default model",
        ["people moved in real time (thousands)", "plan"],
        results.sheet("plans", &COLUMNS)?.groups(&["plan"]),
        &PROGRAMS,
        |rows, program| ratio(Some(1e6), rows.with("program", PROGRAMS[program]).number("least_ns")),
    ))
}
