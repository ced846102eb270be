//! `jostle import`.

use std::path::PathBuf;

use clap::Args;
use jostle::Error;

use crate::arguments::setting;
use crate::terminal::{say, status, warn};

#[derive(Args)]
pub struct Import {
    /// An IFC, DXF, GeoJSON or WKT file
    plan: PathBuf,
    /// The folder for the scenario, its floors, their pictures and the notes
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Replace those files if the folder has them
    #[arg(long)]
    overwrite: bool,
    /// Give a drawing's units or layers, such as geometry.units=mm or geometry.layers.obstacles=Walls
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
}

pub fn import(Import { plan, output, overwrite, set }: &Import) -> Result<u8, Error> {
    let settings = Vec::from_iter(set.iter().map(|(key, value)| format!("{key}={value}")));
    let overview = jostle::internal::import(plan, &settings, output, *overwrite)?;
    warn(&overview.warnings);
    say(format_args!(
        "Wrote {}: {} people on {:.1} m². Look at the pictures beside it, and at notes.txt for what was assumed or left out.",
        output.join("scenario.toml").display(),
        overview.people,
        overview.walkable_area.unwrap_or_default()
    ));
    Ok(status::RAN)
}
