//! How many of the pairs that a step evaluates lie within the cutoff.

use std::sync::Arc;

use anyhow::{Context, Result};
use jostle_figures::sheet::{Sheet, rounded, row};
use jostle_model::{Face, Helbing2000, Model, Person, Physics, SubStep, Vec2};
use jostle_tuned::{InstructionSet, Precision, Workers, crowd};

use super::hall::{Hall, RADIUS};
use super::scaling::hard_scenarios;
use super::shipped::Jostle;

/// The default `force_tolerance`.
const TOLERANCE: f64 = 1e-4;

/// Lists the neighbours anew where the last run ended.
fn rows(jostle: Jostle, case: &str, sheet: &mut Sheet) -> Result<()> {
    let person =
        |(id, [x, y, ..]): (u32, [f64; 4])| Person { radius: RADIUS, ..Person::at(id, Vec2::new(x, y)) };
    let people: Vec<Person> = (0..).zip(jostle.final_states()?).map(person).collect();
    let model = Model::Helbing2000(Helbing2000::default());
    let cutoff = model.cutoff(&people, TOLERANCE);
    let within =
        |a: &Person| people.iter().filter(|b| a.position.distance(b.position) < cutoff.people).count() - 1;
    let useful: usize = people.iter().map(within).sum();
    for set in InstructionSet::ALL.into_iter().filter(|set| set.is_available()) {
        let physics = Physics {
            model,
            cutoff,
            walls: Arc::new(Vec::<Face>::new()),
            seed: 0,
            period: None,
            layout: None,
        };
        let mut crowd =
            crowd(set, Precision::F32, physics, &people, Workers::default()).context("no back end")?;
        crowd.advance(SubStep { dt: 1e-6, counter: 0, insist: true });
        let evaluated = crowd.list_statistics().context("there are no lists")?.pairs;
        let [useful, evaluated] =
            [useful, evaluated].map(|pairs| rounded(pairs as f64 / people.len() as f64));
        sheet.0.push(row!(case = case, backend = set.name(), useful = useful, evaluated = evaluated));
    }
    Ok(())
}

pub fn count(jostle: Jostle) -> Result<Sheet> {
    let mut sheet = Sheet::default();
    for density in [1.0, 2.0] {
        Hall::new(jostle, 10_000, density)?.run(jostle, "")?;
        rows(jostle, &format!("hall, {density} /m²"), &mut sheet)?;
    }
    for (case, scenario) in hard_scenarios(jostle)? {
        jostle.run(&scenario, "")?;
        rows(jostle, case, &mut sheet)?;
    }
    Ok(sheet)
}
