//! Asks LLVM's machine code analyser about the same loops, if it is installed.

use std::io::Write;
use std::process::{Command, Stdio};

use super::{Core, Loop};

const ITERATIONS: u32 = 100;

pub struct LlvmMca {
    program: String,
    pub version: String,
}

impl LlvmMca {
    /// The newest on the path. Debian puts the version in the name, and Zen 4 needs 16 or later.
    pub fn find() -> Option<Self> {
        let names = (16..=30).rev().map(|version| format!("llvm-mca-{version}"));
        names.chain(["llvm-mca".to_owned()]).find_map(|program| {
            let banner =
                String::from_utf8(Command::new(&program).arg("--version").output().ok()?.stdout).ok()?;
            let version = banner.split_once("version")?.1.split_whitespace().next()?.to_owned();
            Some(Self { program, version })
        })
    }

    /// Cycles per iteration, or `None` if it does not know the core or an instruction.
    pub fn cycles(&self, core: &Core, body: &Loop) -> Option<f64> {
        let mut child = Command::new(&self.program)
            .args([format!("-mcpu={}", core.llvm_name), format!("-iterations={ITERATIONS}")])
            .args(["-all-views=false", "-summary-view"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .ok()?;
        let sent = child.stdin.take().map(|mut input| writeln!(input, "top:\n{}", body.assembly.join("\n")));
        let output = child.wait_with_output().ok()?;
        let complaints = String::from_utf8_lossy(&output.stderr);
        // It skips a line that it cannot parse, and would then report on a shorter loop.
        if let Some(line) =
            complaints.lines().find(|line| line.contains("error") || line.contains("not a recognized"))
        {
            eprintln!("warning: {}: {line}", self.program);
            return None;
        }
        sent?.ok()?;
        let summary = String::from_utf8(output.stdout).ok()?;
        let total: f64 =
            summary.lines().find_map(|line| line.strip_prefix("Total Cycles:"))?.trim().parse().ok()?;
        Some(total / f64::from(ITERATIONS))
    }
}
