//! From a draft to a scenario in which everyone has a place and a way.

mod batch;
mod doors;
mod placement;
mod reach;
mod roster;
mod site;

use jostle_geometry::{Atlas, Occupancy};
use jostle_model::Cutoff;

use self::batch::Batch;
use self::placement::Placer;
pub use self::reach::Reach;
use crate::draft::Draft;
use crate::error::Result;
use crate::{Group, Looks, Scenario, Setup, defaults};

pub fn assemble(mut draft: Draft, name: String) -> Result<Scenario> {
    let plan = site::plan(&draft)?;
    site::check_features(&mut draft, &plan)?;
    let mut batches = Batch::all(std::mem::take(&mut draft.groups), &plan, draft.settings.seed)?;
    let radii = || batches.iter().flat_map(|batch| &batch.listed.people).map(|person| person.radius);
    let mut taken = Occupancy::new(radii().count(), radii().fold(0.01, f64::max), plan.period());
    // People may be added to a run that starts with none.
    let usual = radii().next().is_none().then(|| defaults::person(&draft.settings.model).radius);
    let atlas = Atlas::new(plan, radii().chain(usual));
    let phases = site::phases(&draft, &atlas)?;

    let mut warnings = std::mem::take(&mut draft.warnings);
    let at_start = phases.first().filter(|phase| phase.time == 0.0).map_or(&atlas, |phase| &phase.atlas);
    let mut placer = Placer {
        atlas: at_start,
        reach: Reach::new(draft.settings.routing, &draft.features, draft.survey.origin(), &atlas),
        survey: &draft.survey,
        taken: &mut taken,
        warnings: &mut warnings,
    };
    placer.place(&mut batches)?;
    drop(taken);
    warnings.extend(doors::leaks(&draft, atlas.plan()));
    warnings.extend(doors::traps(&draft, &phases, &batches));

    let groups = batches
        .iter()
        .map(|batch| Group { name: batch.name.clone(), course: batch.course.clone() })
        .collect();
    let roster::Roster { people, members: roster, goals, sources } = roster::enrol(batches)?;
    let Draft { settings, survey, features, geometry, .. } = draft;
    site::check_period(
        &geometry,
        atlas.plan(),
        Cutoff::new(&settings.model, &people, settings.force_tolerance),
    )?;
    let origin = survey.origin();
    let setup = Setup {
        name,
        settings,
        origin,
        atlas,
        phases,
        features,
        groups,
        sources,
        roster,
        goals,
        looks: Looks::of(&people),
        warnings,
        newcomers: Default::default(),
    };
    Ok(Scenario { setup, people })
}
