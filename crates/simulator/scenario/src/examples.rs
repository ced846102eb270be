//! The scenarios that are built into the program.

use crate::Input;

macro_rules! built_in {
    ($($name:literal),*) => {
        [$(Example { name: $name, text: include_str!(concat!("../../../../scenarios/", $name, ".toml")) }),*]
    };
}

pub struct Example {
    pub name: &'static str,
    pub text: &'static str,
}

pub const ALL: &[Example] = &built_in!(
    "room",
    "building",
    "tower",
    "station",
    "walkway",
    "charge",
    "entrance",
    "entrance-open",
    "crossing"
);

pub fn find(name: &str) -> Option<&'static Example> {
    ALL.iter().find(|example| example.name == name)
}

impl Example {
    /// The comment in its first line.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches(['#', ' '])
    }

    pub fn input(&self) -> Input {
        Input { label: self.name.to_owned(), text: self.text.to_owned(), folder: Default::default() }
    }
}
