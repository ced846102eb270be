//! The tables and plots of the hall and of all pairs in `docs/performance.md`.

use anyhow::Result;
use jostle_figures::axis::Axis;
use jostle_figures::chart::{Chart, Style};
use jostle_figures::markdown::{Table, figure, percent, ratio, times};
use jostle_figures::sheet::{Row, Sheet, row};

use super::Results;

const PEERS: [&str; 3] = ["JuPedSim", "rustsim-crowd", "LAMMPS"];

const RACE_COLUMNS: [&str; 6] = ["workload", "program", "unit", "ns", "least_ns", "most_ns"];

fn peers(results: &Results, unit: &str) -> Result<Sheet> {
    Ok(results.sheet("peers", &RACE_COLUMNS)?.with("unit", unit))
}

fn spread(row: &Row) -> String {
    format!("{}–{}", figure(row.number("least_ns")), figure(row.number("most_ns")))
}

fn is_ours(row: &Row) -> bool {
    row.text("program").starts_with("jostle")
}

/// How many times faster a row is than `program` on the same workload.
fn over(sheet: &Sheet, row: &Row, program: &str) -> Option<f64> {
    ratio(
        sheet.with("workload", row.text("workload")).with("program", program).number("ns"),
        row.number("ns"),
    )
}

fn against(sheet: &Sheet, table: Table, unit: &str, programs: &[&str]) -> Table {
    let table =
        table.text("Program", "program").number(&format!("ns a {unit}"), "ns").computed("Range", spread);
    programs.iter().fold(table, |table, program| {
        table.computed(&format!("Over {program}"), |row| {
            times(over(sheet, row, program).filter(|_| is_ours(row)))
        })
    })
}

pub fn crowd(results: &Results) -> Result<Table> {
    let sheet = peers(results, "person-step")?;
    Ok(against(&sheet, Table::new(sheet.clone()).text("Density", "workload"), "person-step", &PEERS))
}

pub fn all_pairs(results: &Results) -> Result<Table> {
    let sheet = peers(results, "pair")?;
    let fastest_c = sheet.with("program", "C vectorize_4").number("least_ns");
    let table = against(&sheet, Table::new(sheet.clone()), "pair", &["C vectorize_4", "straightforward_f64"]);
    Ok(table.computed("Over C, fastest runs", |row| {
        times(ratio(fastest_c, row.number("least_ns")).filter(|_| is_ours(row)))
    }))
}

/// Each ratio with the work, the precision and the instruction set that it was measured with.
pub fn headline(results: &Results) -> Result<Table> {
    const HALL: &str = "10,000 people on a lattice at 1 and 2 /m² walk for 2 s under `helbing2000`";
    let (crowd, pairs) = (peers(results, "person-step")?, peers(results, "pair")?);
    let gains = |sheet: &Sheet, ours: &str, peer: &str| {
        let rows = sheet.with("program", ours);
        rows.0.iter().map(|row| times(over(sheet, row, peer))).collect::<Vec<_>>().join(" and ")
    };
    let builds = |precision: &'static str| {
        let prefix = format!("jostle {precision} ");
        pairs.0.iter().filter_map(move |row| Some((precision, row.text("program").strip_prefix(&prefix)?)))
    };
    let name = |(precision, set): (&str, &str)| format!("`{precision}`, `{set}`");

    // The hall runs with the defaults, and the widest instruction set that was measured comes last.
    let default = builds("f32").next_back().map(name).unwrap_or_default();
    let mut rows = Vec::new();
    for peer in PEERS {
        let work = if rows.is_empty() { HALL } else { "The same" };
        rows.push(row!(peer = peer, work = work, ours = &default, gain = gains(&crowd, "jostle", peer)));
    }
    for (number, (precision, set)) in builds("f32").chain(builds("fast")).enumerate() {
        rows.push(row!(
            peer = if number == 0 { "The C of Matti et al., for AVX2" } else { "The same" },
            work = if number == 0 { "All pairs of 1,944 people under `helbing1995`" } else { "The same" },
            ours = name((precision, set)),
            gain = gains(&pairs, &format!("jostle {precision} {set}"), "C vectorize_4")
        ));
    }
    Ok(Table::new(Sheet(rows))
        .text("Peer", "peer")
        .text("Work, on one core", "work")
        .text("jostle in", "ours")
        .text("Faster by", "gain"))
}

fn sizes(results: &Results) -> Result<Sheet> {
    results.sheet("scaling", &["people", "threads", "ns", "setup_seconds", "bytes_per_person"])
}

pub fn scaling(results: &Results) -> Result<Table> {
    let sheet = sizes(results)?;
    let two = sheet.with("threads", 2);
    let alone = |row: &Row| sheet.with("threads", 1).with("people", row.text("people")).number("ns");
    let large = |row: &Row, column| figure(row.number(column).filter(|_| row.number("people") > Some(5e5)));
    Ok(Table::new(two)
        .computed("People", |row| row.text("people").to_owned())
        .computed("ns a person-step, 1 thread", |row| figure(alone(row)))
        .number("2 threads", "ns")
        .computed("Gain", |row| times(ratio(alone(row), row.number("ns"))))
        .computed("Set-up, s", |row| large(row, "setup_seconds"))
        .computed("Bytes a person", |row| large(row, "bytes_per_person")))
}

pub fn hard(results: &Results) -> Result<Table> {
    let sheet = results.sheet("hard", &["case", "model", "ns"])?;
    let table = Table::new(sheet.clone())
        .text("Case", "case")
        .code("Model", "model")
        .number("ns a person-step", "ns");
    Ok(["1 /m²", "2 /m²"].iter().fold(table, |table, density| {
        let hall = sheet.with("model", "helbing2000").with("case", format!("hall, {density}")).number("ns");
        table.computed(&format!("Over the first hall at {density}"), |row| {
            times(ratio(row.number("ns"), hall))
        })
    }))
}

pub fn pairs(results: &Results) -> Result<Table> {
    Ok(Table::new(results.sheet("pairs", &["case", "backend", "useful", "evaluated"])?)
        .text("Case", "case")
        .text("Back end", "backend")
        .number("Useful pairs a person", "useful")
        .number("Evaluated", "evaluated")
        .computed("Share", |row| percent(ratio(row.number("useful"), row.number("evaluated")))))
}

pub fn peers_plot(results: &Results) -> Result<Chart> {
    const DENSITIES: [&str; 2] = ["1 /m²", "2 /m²"];
    let sheet = peers(results, "person-step")?;
    let axes = ["speed on one core (million person-steps a second)", "program"];
    Ok(Chart::bars(
        "10,000 people cross a hall",
        axes,
        sheet.groups(&["program"]),
        &DENSITIES,
        |rows, density| ratio(Some(1e3), rows.with("workload", DENSITIES[density]).number("ns")),
    ))
}

pub fn scaling_plot(results: &Results) -> Result<Chart> {
    let label = |(threads, rows): (String, Sheet)| (format!("threads: {threads}"), rows);
    let lines = sizes(results)?.groups(&["threads"]).into_iter().map(label).collect();
    let chart = Chart::new(
        "The hall at 2 /m²",
        Axis::logarithmic("people"),
        Axis::linear("time (ns per person-step)"),
    );
    Ok(chart.with_groups(lines, Style::Marked, "people", "ns"))
}
