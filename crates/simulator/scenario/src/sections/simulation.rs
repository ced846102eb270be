//! `[simulation]` and `[parameters]`.

use jostle_model::Model;

use crate::error::Result;
use crate::syntax::Table;
use crate::{Routing, Settings, limits};

const ROUTINGS: [(&str, Routing); 3] =
    [("shortest", Routing::Shortest), ("straight", Routing::Straight), ("quickest", Routing::Quickest)];

pub fn read(root: &Table) -> Result<Settings> {
    let keys = ["model", "dt", "duration", "seed", "routing", "force_tolerance"];
    let table = root.read("simulation", |item| item.table(&keys))?;
    let get = |key| table.as_ref().and_then(|table| table.get(key));
    let number = |key, range, default| get(key).map_or(Ok(default), |item| item.number_in(range));

    let models = Model::all();
    let mut model = models[get("model").map_or(Ok(0), |item| item.choice("model", Model::NAMES))?];
    read_parameters(root, &mut model)?;
    let routing =
        get("routing").map_or(Ok(0), |item| item.choice("routing", &ROUTINGS.map(|(name, _)| name)))?;
    Ok(Settings {
        model,
        dt: number("dt", limits::DT, model.defaults().dt)?,
        duration: number("duration", limits::TIME, 3600.0)?,
        seed: get("seed").map_or(Ok(1), |item| item.whole(u64::MAX))?,
        routing: ROUTINGS[routing].1,
        force_tolerance: number("force_tolerance", 0.0..=100.0, 1e-4)?,
    })
}

fn read_parameters(root: &Table, model: &mut Model) -> Result<()> {
    let parameters = model.parameters();
    let keys: Vec<&str> = parameters.iter().map(|parameter| parameter.key).collect();
    let Some(table) = root.read("parameters", |item| item.table(&keys))? else { return Ok(()) };
    for parameter in parameters {
        if let Some(item) = table.get(parameter.key) {
            *parameter.value = item.number_in(parameter.domain.min..=parameter.domain.max)?;
        }
    }
    Ok(())
}

/// `KEY=VALUE` for every key, such that [`read`] gives these settings whatever its defaults are.
pub fn spell_out(
    Settings { mut model, dt, duration, seed, routing, force_tolerance }: Settings,
) -> Vec<String> {
    let mut lines = vec![
        format!("simulation.model={}", model.name()),
        format!("simulation.dt={dt:?}"),
        format!("simulation.duration={duration:?}"),
        format!("simulation.seed={seed}"),
        format!("simulation.force_tolerance={force_tolerance:?}"),
    ];
    let routings = ROUTINGS.iter().filter(|(_, known)| *known == routing);
    lines.extend(routings.map(|(name, _)| format!("simulation.routing={name}")));
    let parameters = model.parameters();
    lines.extend(parameters.iter().map(|one| format!("parameters.{}={:?}", one.key, one.value)));
    lines
}
