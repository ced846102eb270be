//! Puts each kernel's source together. No constant is written down a second time in WGSL.

use jostle_engine::Itineraries;
use jostle_geometry::{LONGEST_WALK, PARTING, SNAP, TINY_SIDE};
use jostle_model::{Model, limits, noise, with_each_model};

use crate::layout::{self, BLOCK, CELL_BITS, FAR, FRACTION_BITS, HELD, NONE, WORKGROUP};
use crate::routing_tables::{GOAL, WALK};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    Start,
    Advance,
    Judge,
    Steer,
    Count,
    ScanCells,
    ScanBlocks,
    Scatter,
    Reorder,
    TotalPeople,
    TotalGroups,
}

impl Kernel {
    pub fn entry_point(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Advance => "advance",
            Self::Judge => "judge",
            Self::Steer => "steer",
            Self::Count => "count",
            Self::ScanCells => "scan_cells",
            Self::ScanBlocks => "scan_blocks",
            Self::Scatter => "scatter",
            Self::Reorder => "reorder",
            Self::TotalPeople => "total_people",
            Self::TotalGroups => "total_groups",
        }
    }

    /// Whether it goes through each person's neighbours. Such a kernel can run on a slice of the crowd.
    pub fn meets_pairs(self) -> bool {
        matches!(self, Self::Advance | Self::Steer | Self::Reorder)
    }
}

macro_rules! files {
    ($($name:literal),*) => { concat!($(include_str!(concat!("shaders/", $name, ".wgsl"))),*) };
}

macro_rules! declare_laws {
    ($($name:ident: $kind:ident,)*) => {
        /// The model's file, with its law and its integration.
        fn law(model: &Model) -> &'static str {
            match model {
                $(Model::$kind(_) => include_str!(concat!("shaders/models/", stringify!($name), ".wgsl")),)*
            }
        }
    };
}

with_each_model!(declare_laws);

/// The fields of the shaders' `Parameters`.
pub fn parameters(mut model: Model) -> Vec<(&'static str, f32)> {
    let derived = model.derived_constants();
    let given = model.parameters().into_iter().map(|parameter| (parameter.key, *parameter.value));
    given.chain(derived).map(|(key, value)| (key, value as f32)).collect()
}

fn constants() -> String {
    let whole = [
        ("WORKGROUP", WORKGROUP),
        ("BLOCK", BLOCK),
        ("FRACTION_BITS", FRACTION_BITS),
        ("CELL_BITS", CELL_BITS),
        ("NONE", NONE),
        ("HELD", HELD),
        ("WALK", WALK),
        ("GOAL", GOAL),
        ("LONGEST_WALK", LONGEST_WALK as u32),
    ];
    let real = [
        ("FAR", FAR.into()),
        ("TAU", std::f64::consts::TAU),
        ("WALL_MARGIN", limits::WALL_MARGIN),
        ("HIDDEN_DEPTH", limits::HIDDEN_DEPTH),
        ("MAX_EXPONENT", limits::MAX_EXPONENT),
        ("MAX_SPEED", limits::MAX_SPEED),
        ("STABLE_SHARE", limits::STABLE_SHARE),
        ("DEGENERATE", limits::DEGENERATE),
        ("NOISE_UNIT", noise::UNIT),
        ("PARTING", PARTING),
        ("SNAP", SNAP),
        ("TINY_SIDE", TINY_SIDE),
    ];
    let whole = whole.iter().map(|(name, value)| format!("const {name} = {value}u;\n"));
    let real = real.iter().chain(Itineraries::CONSTANTS);
    whole.chain(real.map(|(name, value)| format!("const {name}: f32 = {value:e};\n"))).collect()
}

/// Only the source of [`Kernel::Advance`] differs by model, and none by its parameters' values.
pub fn source(kernel: Kernel, model: &Model) -> String {
    let own = match kernel {
        Kernel::Start | Kernel::Judge => files!("noise", "clock"),
        Kernel::Advance => files!("noise", "cells", "walls", "occlusion", "euler", "advance"),
        Kernel::Steer => files!("cells", "walls", "areas", "paths", "company", "steer"),
        Kernel::Count | Kernel::ScanCells | Kernel::ScanBlocks | Kernel::Scatter | Kernel::Reorder => {
            files!("cells", "sort")
        }
        Kernel::TotalPeople | Kernel::TotalGroups => files!("totals"),
    };
    let law = if kernel == Kernel::Advance { law(model) } else { "" };
    let fields: String = parameters(*model).iter().map(|(key, _)| format!("{key}: f32, ")).collect();
    let parameters = format!("struct Parameters {{ {fields}}}\n");
    [&constants(), &layout::declarations(), &parameters, files!("state", "plane"), own, law].concat()
}
