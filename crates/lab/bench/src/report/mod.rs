//! Plots and tables, made from the CSV files alone.
//!
//! To add a plot, write a function that returns a `Chart` and list it in [`plots::PLOTS`]. To add a
//! table, list its function in [`tables::TABLES`] and put its two markers into a page.

mod claims;
mod plans;
mod plots;
mod speed;
mod tables;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use jostle_figures::markdown;
use jostle_figures::sheet::Sheet;

/// The size at which kernels are compared, if it was measured.
const COMPARED_AT: f64 = 1944.0;

/// A folder of CSV files.
pub struct Results<'a>(&'a Path);

impl Results<'_> {
    /// The file `name.csv`, which must have `columns`.
    pub fn sheet(&self, name: &str, columns: &[&str]) -> Result<Sheet> {
        let path = self.0.join(name).with_extension("csv");
        let sheet = Sheet::read(&path)?;
        sheet.require(columns).with_context(|| format!("cannot use {}", path.display()))?;
        Ok(sheet)
    }

    pub fn kernels(&self) -> Result<Sheet> {
        self.sheet(
            "kernels",
            &["kernel", "backend", "n", "ns_per_pair", "flops_per_cycle", "bytes", "max_error"],
        )
    }

    /// The size to compare at, and one row for each kernel and backend.
    pub fn compared(&self) -> Result<(f64, Sheet)> {
        let kernels = self.kernels()?;
        let sizes = kernels.0.iter().filter_map(|row| row.number("n"));
        let n = sizes.filter(|&n| n <= COMPARED_AT).reduce(f64::max).context("kernels.csv has no results")?;
        Ok((n, kernels.with("n", n)))
    }

    fn model(&self) -> Result<Sheet> {
        self.sheet("model", &["kernel", "backend", "core", "flops", "bytes_moved", "estimate", "measured"])
    }

    fn default_model(&self) -> Result<Sheet> {
        self.sheet(
            "default-model",
            &["kernel", "backend", "n", "flops", "bytes_moved", "estimate", "measured", "usual"],
        )
    }

    /// The core that was measured, and the model's rows for it.
    fn measured_model(&self) -> Result<(String, Sheet)> {
        let sheet = self.model()?;
        let core = sheet.0.first().map_or("", |row| row.text("core"));
        Ok((core.to_owned(), sheet.with("core", core)))
    }
}

/// The rows of some kernels, in the order of `names`.
fn pick(sheet: &Sheet, names: &[&str]) -> Sheet {
    let named = |name: &&str| match name.split_once(' ') {
        Some((kernel, backend)) => sheet.with("kernel", kernel).with("backend", backend).0,
        None => sheet.with("kernel", name).0,
    };
    Sheet(names.iter().flat_map(named).collect())
}

pub fn run(results: &Path, pages: &[PathBuf]) -> Result<()> {
    ensure!(results.is_dir(), "{} is not a folder; `jostle-bench measure` makes one", results.display());
    let (folder, results) = (results.join("plots"), Results(results));
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    for (name, plot) in plots::PLOTS {
        let path = folder.join(name).with_extension("svg");
        let chart = plot(&results).with_context(|| format!("cannot plot {name}"))?;
        if chart.is_empty() {
            eprintln!("warning: there are no results for {}", path.display());
        } else {
            chart.draw(&path).with_context(|| format!("cannot draw {}", path.display()))?;
        }
    }
    for page in pages {
        let rewrite = || -> Result<()> {
            let text = markdown::fill(&fs::read_to_string(page)?, |name| {
                let (_, table) =
                    tables::TABLES.iter().find(|(known, _)| *known == name).context("there is none")?;
                table(&results)
            })?;
            Ok(fs::write(page, text)?)
        };
        rewrite().with_context(|| format!("cannot rewrite {}", page.display()))?;
    }
    Ok(())
}
