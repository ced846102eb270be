//! Measured crowds: each run's figures beside the real ones, their mean errors, and the effect of the step.

pub mod measuring;
pub(crate) mod paths;
pub mod runs;

use jostle::Error;

use self::measuring::{Figures, figures, ring_speed};
use self::runs::{RINGS, RUNS, Run};
use crate::parallel::try_map;
use crate::trial::{mean, most};
use crate::{Expected, Finding, Suite, corridors};

/// The columns of the page's tables of runs.
pub(crate) const COLUMNS: [&str; 5] = [FLOW, DENSITY, FRONT_DENSITY, SPEED, CORNER_GAP];
const FLOW: &str = "Flow, 1/s";
const DENSITY: &str = "Density, 1/m²";
const FRONT_DENSITY: &str = "In front, 1/m²";
const SPEED: &str = "Speed, m/s";
const CORNER_GAP: &str = "Corner gap, m";

/// Counterflow is saturated from this density on, in 1/m².
const SATURATED: f64 = 1.5;

fn of_run(suite: &Suite, run: &Run) -> Result<Vec<Finding>, Error> {
    let trials = suite.each(|trial| figures(trial, run))?;
    let finding = |column: &'static str, expected, figure: fn(&Figures) -> f64| {
        let name = format!("{}: {}", run.name, column.to_lowercase());
        Finding::new(name, expected, mean(trials.iter().map(figure)))
            .fitted(run.fitted)
            .in_cell(run.name, column)
    };
    let [flow, density, speed] = run.measured;
    let mut findings = vec![
        finding(FLOW, Expected::Share(flow, 0.2), |one| one.flow),
        finding(DENSITY, Expected::Beside(density), |one| one.density),
        finding(SPEED, Expected::Beside(speed), |one| one.speed),
    ];
    findings.extend(
        run.front.map(|front| finding(FRONT_DENSITY, Expected::Beside(front.1), |one| one.front_density)),
    );
    findings.extend(
        run.corner_gap.map(|gap| finding(CORNER_GAP, Expected::Share(gap, 0.12), |one| one.corner_gap)),
    );
    Ok(findings)
}

fn is_in(finding: &Finding, columns: &[&str]) -> bool {
    finding.cell.is_some_and(|(_, column)| columns.contains(&column))
}

fn mean_errors(of_runs: &[Finding]) -> Vec<Finding> {
    let marks: [(&str, &[&str], [f64; 2]); 3] = [
        ("flow", &[FLOW], [6.0, 8.0]),
        ("density", &[DENSITY], [10.0, 18.0]),
        ("density, with that in front", &[DENSITY, FRONT_DENSITY], [10.0, 18.0]),
    ];
    let finding = |(figure, columns, mark): (&str, &[&str], f64), fitted: bool| {
        let chosen = of_runs.iter().filter(|finding| finding.fitted == fitted && is_in(finding, columns));
        let errors =
            chosen.filter_map(|finding| Some((finding.measured / finding.expected.value()? - 1.0).abs()));
        let name =
            format!("Mean error of the {} runs in {figure}, %", if fitted { "fitted" } else { "tested" });
        Finding::new(name, Expected::AtMost(mark), 100.0 * mean(errors)).fitted(fitted)
    };
    let both = |(figure, columns, [fit, test]): (_, _, [f64; 2])| {
        [finding((figure, columns, fit), true), finding((figure, columns, test), false)]
    };
    marks.into_iter().flat_map(both).collect()
}

fn rings(suite: &Suite) -> Result<Vec<Finding>, Error> {
    try_map(&RINGS, |&(counterflow, density, speed)| {
        let name = format!(
            "Speed at {density} /m² in 3.6 m, {}, m/s",
            if counterflow { "counterflow" } else { "one way" }
        );
        let measured = suite.mean(|trial| ring_speed(trial, counterflow, density, 120.0))?;
        Ok(Finding::new(name, Expected::Near(speed, 0.2), measured).fitted(true))
    })
}

/// All that is run with two lengths of step.
fn stepped(suite: &Suite) -> Result<Vec<Finding>, Error> {
    Ok([try_map(RUNS, |run| of_run(suite, run))?.concat(), corridors::figures(suite)?].concat())
}

fn changes(usual: &[Finding], finer: &[Finding]) -> [Finding; 2] {
    let is_saturated = |finding: &Finding| {
        let mut runs = RUNS.iter().filter(|run| run.name.starts_with("bo") && run.measured[1] > SATURATED);
        runs.any(|run| finding.cell.is_some_and(|(row, _)| row == run.name))
    };
    let largest = |saturated: bool| {
        let counts = |one: &Finding| is_saturated(one) == saturated && !is_in(one, &[SPEED, CORNER_GAP]);
        let pairs = usual.iter().zip(finer).filter(|(one, _)| counts(one));
        most(pairs.map(|(a, b)| 100.0 * (b.measured / a.measured - 1.0).abs()))
    };
    [
        Finding::new(
            "Largest change of a flow, density or corridor speed with half the step, %",
            Expected::AtMost(5.0),
            largest(false),
        ),
        Finding::new("The same in saturated counterflow, %", Expected::AtMost(10.0), largest(true)),
    ]
}

pub(crate) fn findings(usual: &Suite) -> Result<Vec<Finding>, Error> {
    let mut suite = usual.with_more_seeds();
    let findings = stepped(&suite)?;
    let dt = usual.most(|trial| Ok(trial.start(jostle::Scenario::from_text(runs::RING))?.summary().dt))?;
    suite.settings.push(("simulation.dt".into(), (dt / 2.0).to_string()));
    let (errors, changes) = (mean_errors(&findings), changes(&findings, &stepped(&suite)?));
    Ok([errors, findings, rings(usual)?, corridors::large_crowd(usual)?, changes.into()].concat())
}
