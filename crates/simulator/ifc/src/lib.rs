//! The floors, stairs and exits of an IFC model. `docs/ifc.md` gives the rules.
//!
//! `file` checks the text and meshes its elements. All else is found from those meshes, since the relations and
//! properties of real models cannot be relied on: `surfaces` has what can be stood on, `floors` makes plans of
//! it, and `stairs` joins them.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod building;
mod element;
mod file;
mod floors;
mod mesh;
mod nearby;
mod notes;
mod stairs;
mod surfaces;

pub use building::{Building, Floor, Named, Stair};
pub use file::unpack;
pub use notes::Notes;

/// From a floor to a stair above or below it, in m, so that it takes in the thickness of either.
pub const HEADROOM: f64 = 2.0;

/// Why a file cannot be read.
#[derive(Debug)]
pub struct Refusal {
    pub line: Option<usize>,
    pub cause: String,
}

impl<T: Into<String>> From<T> for Refusal {
    fn from(cause: T) -> Self {
        Self { line: None, cause: cause.into() }
    }
}

/// Reads the text of a `.ifc` file.
pub fn read(text: &str) -> Result<Building, Refusal> {
    let mut notes = Notes::default();
    let model = file::read(text, &mut notes)?;
    let surfaces = surfaces::find(&model, &mut notes);
    let (chains, grounds) = stairs::chains(&model, surfaces);
    let mut levels = floors::levels(&model, grounds, &mut notes);
    let street = floors::open_exits(&model, &mut levels, &mut notes);
    let stairs = stairs::join(&model, chains, &mut levels, street, &mut notes);
    floors::finish(&model, &mut levels, &stairs, &mut notes);
    let stairs = stairs::with_room(stairs, &mut levels, &mut notes);
    floors::find_ways_out(&mut levels, &stairs);
    building::assemble(&model, levels, stairs, notes)
}
