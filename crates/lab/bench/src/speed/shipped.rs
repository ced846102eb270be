//! Runs the `jostle` command.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use jostle_figures::sheet::Sheet;

use super::race::Lap;

/// The command has no such flag. It stands for the lack of `--no-report`.
pub const WITH_REPORT: &str = "--report";

#[derive(Clone, Copy)]
pub struct Jostle<'a> {
    pub program: &'a Path,
    pub scratch: &'a Path,
}

impl Jostle<'_> {
    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.scratch.join(name);
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }

    /// The cost of a person-step. The default is one thread and no trajectories.
    pub fn run(&self, scenario: &Path, flags: &str) -> Result<Lap> {
        let mut command = Command::new(self.program);
        command.arg("run").arg(scenario).arg("-o").arg(self.results());
        command
            .args(["--overwrite", "--quiet"])
            .args(flags.split_whitespace().filter(|&flag| flag != WITH_REPORT));
        command.args((!flags.contains(WITH_REPORT)).then_some("--no-report"));
        for [flag, default] in [["--threads", "1"], ["--format", "none"]] {
            command.args([flag, default].iter().filter(|_| !flags.contains(flag)));
        }
        // Removing the last run's files is not this run's work.
        fs::remove_dir_all(self.results()).ok();
        let started = Instant::now();
        let child = command
            .stderr(Stdio::piped())
            .spawn()
            .with_context(|| format!("cannot run {}", self.program.display()))?;
        let process = child.id();
        let memory = std::thread::spawn(move || peak_memory(process));
        let output = child.wait_with_output()?;
        ensure!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
        let wall_seconds = Some(started.elapsed().as_secs_f64());

        let summary = self.summary()?;
        let figure = |at: &str| {
            summary
                .pointer(at)
                .and_then(|value| value.as_f64())
                .with_context(|| format!("the summary has no {at}"))
        };
        let people = figure("/people/total")?;
        Ok(Lap {
            wall_seconds,
            setup_seconds: Some(figure("/timing/setup_seconds")?),
            bytes_per_person: memory.join().ok().flatten().map(|bytes| bytes / people),
            ..Lap::of(figure("/timing/step_seconds")?, figure("/timing/person_steps")?)
        })
    }

    pub fn results(&self) -> PathBuf {
        self.scratch.join("results")
    }

    /// Of the last run, as are the next two.
    pub fn summary(&self) -> Result<serde_json::Value> {
        Ok(serde_json::from_slice(&fs::read(self.results().join("summary.json"))?)?)
    }

    pub fn sheet(&self, name: &str) -> Result<Sheet> {
        Sheet::read(&self.results().join(name))
    }

    /// `x`, `y`, `vx` and `vy` of those who are still inside.
    pub fn final_states(&self) -> Result<Vec<[f64; 4]>> {
        let rows = csv::Reader::from_path(self.results().join("final.csv"))?.into_deserialize();
        rows.map(|row| Ok(row.map(|(_id, x, y, vx, vy): (u32, f64, f64, f64, f64)| [x, y, vx, vy])?))
            .collect()
    }
}

/// In bytes, as last seen before the process ended. `None` unless this is Linux.
fn peak_memory(process: u32) -> Option<f64> {
    let look = || {
        std::thread::sleep(Duration::from_millis(20));
        let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        Some(1024.0 * super::race::numbers_after("VmHWM:", &status).ok()?.first()?)
    };
    std::iter::from_fn(look).last()
}
