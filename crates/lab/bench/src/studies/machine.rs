//! A description of the machine. What the operating system does not tell is left out.

use std::fs::read_to_string;
use std::process::Command;

use jostle_tuned::InstructionSet;

use crate::model::LlvmMca;
use crate::timing::{clock, median};
use jostle_figures::sheet::{Sheet, row};

/// The size in bytes of one core's data cache at `level`.
pub fn cache_size(level: usize) -> Option<usize> {
    (0..8).find_map(|index| {
        let fact =
            |name| read_to_string(format!("/sys/devices/system/cpu/cpu0/cache/index{index}/{name}")).ok();
        let wanted = fact("level")?.trim() == level.to_string() && fact("type")?.trim() != "Instruction";
        let kibibytes: usize = fact("size")?.trim().strip_suffix('K')?.parse().ok()?;
        wanted.then_some(kibibytes << 10)
    })
}

fn cpu_fact(name: &str) -> Option<String> {
    let text = read_to_string("/proc/cpuinfo").ok()?;
    let (_, value) =
        text.lines().filter_map(|line| line.split_once(':')).find(|(key, _)| key.trim() == name)?;
    Some(value.trim().to_owned())
}

pub fn describe() -> Sheet {
    let cpu = || {
        Some(format!(
            "{} (family {}, model {})",
            cpu_fact("model name")?,
            cpu_fact("cpu family")?,
            cpu_fact("model")?
        ))
    };
    let cache = |level| cache_size(level).map(|bytes| format!("{} KiB", bytes >> 10));
    let sets: Vec<_> =
        InstructionSet::ALL.into_iter().filter(|set| set.is_available()).map(InstructionSet::name).collect();
    let rustc = Command::new("rustc").arg("--version").output().ok();
    let facts = [
        ("CPU", cpu()),
        ("Cores", std::thread::available_parallelism().ok().map(|cores| cores.to_string())),
        (
            "Virtual machine",
            cpu_fact("flags").map(|flags| if flags.contains("hypervisor") { "yes" } else { "no" }.into()),
        ),
        ("Measured clock", Some(format!("{:.2} GHz", median(&mut [(); 5001].map(|()| clock()))))),
        ("L1 data cache", cache(1)),
        ("L2 cache", cache(2)),
        ("L3 cache", cache(3)),
        ("Instruction sets", Some(sets.join(", "))),
        ("System", Some(format!("{} {}", std::env::consts::ARCH, std::env::consts::OS))),
        ("Compiler", rustc.map(|output| String::from_utf8_lossy(&output.stdout).trim().to_owned())),
        ("llvm-mca", LlvmMca::find().map(|program| program.version)),
    ];
    Sheet(facts.into_iter().filter_map(|(fact, value)| Some(row!(fact = fact, value = value?))).collect())
}
