use std::fmt::Display;
use std::path::Path;

use jostle_scenario::{Bundle, Group, Input, Setup, examples};

use crate::{Error, ErrorKind};

/// A floor plan and a crowd, in the format of `docs/scenario.md`.
///
/// It is checked, and its people are placed, by [`Scenario::check`] or when a simulation is made from it.
#[derive(Clone, Debug)]
pub struct Scenario {
    origin: Origin,
    settings: Vec<String>,
}

#[derive(Clone, Debug)]
enum Origin {
    Input(Input),
    Bundle(Bundle),
}

/// With all its files and defaults.
pub fn bundle(scenario: &Scenario) -> Result<Bundle, Error> {
    match &scenario.origin {
        Origin::Input(input) => input.bundle(&scenario.settings).map_err(Error::input),
        Origin::Bundle(bundle) => {
            let mut bundle = bundle.clone();
            bundle.settings.extend_from_slice(&scenario.settings);
            Ok(bundle)
        }
    }
}

/// What is set on it afterwards goes before what the bundle says.
pub fn unbundle(bundle: Bundle) -> Scenario {
    Scenario { origin: Origin::Bundle(bundle), settings: Vec::new() }
}

/// What a valid scenario holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overview {
    /// The file's name without its ending.
    pub name: String,
    /// The force model's name.
    pub model: String,
    /// Everyone, with those whom sources will release.
    pub people: usize,
    /// In m². `None` on an open plane.
    pub walkable_area: Option<f64>,
    /// The names of the targets.
    pub targets: Vec<String>,
    /// All that a person's `floor` can be: the names of the floors, then of the stairs, then of the lifts.
    pub floors: Vec<String>,
    /// For each group and source, its name and where it goes, in words.
    pub routes: Vec<String>,
    /// What is odd but can be simulated.
    pub warnings: Vec<String>,
}

impl Overview {
    pub(crate) fn of(setup: &Setup) -> Self {
        let plan = setup.plan();
        let describe =
            |Group { name, course, .. }: &Group| format!("{name}: {}", course.describe(&setup.features));
        Self {
            name: setup.name.clone(),
            model: setup.settings.model.name().into(),
            people: setup.roster.len(),
            walkable_area: plan.is_enclosed().then(|| plan.floor().size()),
            targets: setup.features.targets.iter().map(|target| target.name.clone()).collect(),
            floors: setup.building().map_or_else(Vec::new, |building| building.names.clone()),
            routes: setup.groups.iter().map(describe).collect(),
            warnings: setup.warnings.clone(),
        }
    }
}

impl Scenario {
    fn new(input: Input) -> Self {
        Self { origin: Origin::Input(input), settings: Vec::new() }
    }

    /// Reads a TOML or JSON file. The files that it names are looked for beside it.
    ///
    /// A plan or a building model by itself gets one person to each 10 m² of its start areas. IFC takes the
    /// feature `ifc`.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Input::read(path.as_ref()).map(Self::new).map_err(Error::input)
    }

    /// TOML or JSON. The files that it names are looked for in the working directory.
    pub fn from_text(text: impl Into<String>) -> Self {
        Self::new(Input { label: "scenario".into(), text: text.into(), folder: Default::default() })
    }

    /// A file or, if there is none of that name, a built-in scenario.
    pub fn open(file_or_example: impl AsRef<Path>) -> Result<Self, Error> {
        let path = file_or_example.as_ref();
        let built_in = path.to_str().filter(|_| !path.is_file()).and_then(|name| Self::example(name).ok());
        built_in.map_or_else(|| Self::from_file(path), Ok)
    }

    /// A built-in scenario.
    pub fn example(name: &str) -> Result<Self, Error> {
        examples::find(name).map(|example| Self::new(example.input())).ok_or_else(|| {
            let known: Vec<&str> = Self::examples().map(|(name, _)| name).collect();
            Error::new(
                ErrorKind::Input,
                format!("no built-in scenario is called `{name}`; choose among {}", known.join(", ")),
            )
        })
    }

    /// The name and a one-line description of each built-in scenario.
    pub fn examples() -> impl Iterator<Item = (&'static str, &'static str)> {
        examples::ALL.iter().map(|example| (example.name, example.summary()))
    }

    /// The text as it was given, without what [`Scenario::set`] has changed.
    pub fn text(&self) -> &str {
        match &self.origin {
            Origin::Input(Input { text, .. }) | Origin::Bundle(Bundle { text, .. }) => text,
        }
    }

    /// Replaces one value, as in `set("groups.staff.count", 80)`. A value that is not TOML is text.
    #[must_use]
    pub fn set(mut self, key: &str, value: impl Display) -> Self {
        self.settings.push(format!("{key}={value}"));
        self
    }

    /// Replaces the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        self.set("simulation.seed", seed)
    }

    /// Fails wherever a run would, without running.
    pub fn check(&self) -> Result<Overview, Error> {
        Ok(Overview::of(&self.load()?.setup))
    }

    pub(crate) fn load(&self) -> Result<jostle_scenario::Scenario, Error> {
        match &self.origin {
            Origin::Input(input) => input.load(&self.settings).map_err(Error::input),
            Origin::Bundle(_) => bundle(self)?.load().map_err(Error::input),
        }
    }
}
