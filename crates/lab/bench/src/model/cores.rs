//! The ports, latencies and buffer sizes of the cores that the model knows.

use jostle_tuned::InstructionSet;

use super::{Class, HotLoops, Uop};

/// What a µop costs.
#[derive(Clone, Copy)]
pub struct Cost {
    /// A bit for each port that can take it.
    pub ports: u16,
    pub latency: u64,
    /// Cycles for which it holds its port.
    pub passes: u64,
    /// Cycles for which each pass holds the divider, which is not fully pipelined.
    pub divider: u64,
}

const fn on(ports: u16, latency: u64) -> Cost {
    Cost { ports, latency, passes: 1, divider: 0 }
}

#[derive(Clone, Copy)]
pub struct Core {
    pub name: &'static str,
    /// Its name for `llvm-mca -mcpu`.
    pub llvm_name: &'static str,
    /// The bytes that the divider takes in one pass.
    pub divider_bytes: usize,
    /// Instructions that enter, and that retire, in a cycle.
    pub width: usize,
    pub reorder_buffer: usize,
    /// Only this many of the oldest waiting vector µops can be chosen to start.
    pub window: usize,
    /// For registers of up to 256 bits.
    pub cost: fn(Class) -> Cost,
    /// For 512 bits, if it has AVX-512.
    pub wide_cost: Option<fn(Class) -> Cost>,
}

impl Core {
    /// The one that is most like this machine's.
    pub fn nearest() -> Self {
        let is_amd = std::fs::read_to_string("/proc/cpuinfo").is_ok_and(|text| text.contains("AuthenticAMD"));
        match (is_amd, InstructionSet::Avx512.is_available()) {
            (true, true) => ZEN_4,
            (true, false) => ZEN_3,
            (false, true) => ICE_LAKE,
            (false, false) => SKYLAKE,
        }
    }

    pub fn runs(&self, loops: &HotLoops) -> bool {
        self.wide_cost.is_some() || !loops.0.iter().flat_map(|body| &body.uops).any(Uop::is_wide)
    }
}

/// The core of both papers. The divider's figures are from table 1 of Matti et al., taken per 128 bits.
pub const SKYLAKE: Core = Core {
    name: "Skylake",
    llvm_name: "skylake",
    divider_bytes: 16,
    width: 4,
    reorder_buffer: 224,
    window: 97,
    cost: skylake,
    wide_cost: None,
};

/// The server core, with two 512-bit FMA units. Its vector units and its window were timed on a Xeon.
pub const ICE_LAKE: Core = Core {
    name: "Ice Lake",
    llvm_name: "icelake-server",
    width: 5,
    reorder_buffer: 352,
    window: 80,
    cost: ice_lake,
    wide_cost: Some(ice_lake_wide),
    ..SKYLAKE
};

/// The vector latencies and throughputs of both Zen cores were timed on an EPYC.
pub const ZEN_4: Core = Core {
    name: "Zen 4",
    llvm_name: "znver4",
    divider_bytes: 32,
    width: 6,
    reorder_buffer: 320,
    window: 64,
    cost: zen_4,
    wide_cost: Some(|class| Cost { passes: 2, ..zen_4(class) }),
};

pub const ZEN_3: Core =
    Core { name: "Zen 3", llvm_name: "znver3", reorder_buffer: 256, cost: zen_3, wide_cost: None, ..ZEN_4 };

fn skylake(class: Class) -> Cost {
    use Class::*;
    let [p0, p1, p2, p3, p4, p5, p6] = std::array::from_fn(|port| 1 << port);
    let divide = |latency, divider| Cost { divider, ..on(p0, latency) };
    match class {
        Add | Multiply | Fma | Compare | Convert => on(p0 | p1, 4),
        Divide32 => divide(11, 3),
        Divide64 => divide(14, 4),
        Root32 => divide(12, 3),
        Root64 => divide(16, 5),
        Estimate => on(p0, 4),
        Logic => on(p0 | p1 | p5, 1),
        Shift => on(p0 | p1, 1),
        Blend => on(p0 | p1 | p5, 2),
        Shuffle => on(p5, 1),
        CrossLane => on(p5, 3),
        Transfer => on(p0, 3),
        Load => on(p2 | p3, 7),
        Store => on(p4, 1),
        Integer => on(p0 | p1 | p5 | p6, 1),
        Branch => on(p0 | p6, 1),
        Free => on(0, 0),
    }
}

fn ice_lake(class: Class) -> Cost {
    let [_, p1, _, _, p4, p5, _, p9] = std::array::from_fn(|port| 1 << port);
    match class {
        Class::Shuffle => on(p1 | p5, 1),
        Class::Store => on(p4 | p9, 1),
        _ => skylake(class),
    }
}

/// The vector units of ports 0 and 1 work as one, and port 5 gains an FMA unit.
fn ice_lake_wide(class: Class) -> Cost {
    use Class::*;
    let ([p0, _, _, _, _, p5], narrow) = (std::array::from_fn(|port| 1 << port), skylake(class));
    let divide = |latency| Cost { latency, passes: 3, ..narrow };
    match class {
        Add | Multiply | Fma | Compare | Convert | Logic => Cost { ports: p0 | p5, ..narrow },
        Divide32 => divide(17),
        Root32 => divide(19),
        Divide64 | Root64 => divide(23),
        // Three µops, of which two need port 0.
        Estimate => Cost { passes: 3, ..on(p0, 6) },
        Shift => on(p0, 1),
        Blend => on(p0 | p5, 1),
        _ => narrow,
    }
}

fn zen_4(class: Class) -> Cost {
    use Class::*;
    let [fp0, fp1, fp2, fp3, alu0, alu1, alu2, alu3, load0, load1, store] =
        std::array::from_fn(|port| 1 << port);
    let divide = |latency, divider| Cost { divider, ..on(fp1, latency) };
    match class {
        Add | Convert => on(fp2 | fp3, 3),
        Multiply => on(fp0 | fp1, 3),
        Fma | Estimate => on(fp0 | fp1, 4),
        Compare => on(fp2 | fp3, 2),
        Divide32 => divide(11, 3),
        Divide64 => divide(13, 5),
        Root32 => divide(15, 5),
        Root64 => divide(21, 9),
        Logic => on(fp0 | fp1 | fp2 | fp3, 1),
        Shift | Shuffle => on(fp1 | fp2, 1),
        Blend => on(fp0 | fp1, 1),
        CrossLane => on(fp1 | fp2, 4),
        Transfer => on(fp2 | fp3, 5),
        Load => on(load0 | load1, 8),
        Store => on(store, 1),
        Integer => on(alu0 | alu1 | alu2 | alu3, 1),
        Branch => on(alu0 | alu3, 1),
        Free => on(0, 0),
    }
}

fn zen_3(class: Class) -> Cost {
    let later = zen_4(class);
    match class {
        Class::Compare => Cost { latency: 1, ..later },
        Class::Estimate => Cost { latency: 3, ..later },
        // On one of the two ports only.
        Class::CrossLane => on(1 << later.ports.trailing_zeros(), 3),
        _ => later,
    }
}
