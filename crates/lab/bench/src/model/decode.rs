//! From the machine code of a loop to µops and their dependencies.

use std::collections::HashMap;
use std::fs::File;
use std::os::unix::fs::FileExt;

use anyhow::{Context, Result, ensure};
use iced_x86::{
    Decoder, FlowControl, Formatter, GasFormatter, Instruction, InstructionInfoFactory, OpAccess, OpKind,
    Register,
};

use super::{Class, Loop, Uop};

/// Where one µop leaves a value for another. Memory beyond the stack is taken to carry none.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Location {
    Register(Register),
    Flags,
    Stack(u64),
    /// From the load to the arithmetic of one instruction.
    Loaded,
}

struct Draft {
    uop: Uop,
    reads: Vec<Location>,
    writes: Vec<Location>,
}

/// How a vector instruction's name starts, after any `v`. The first match counts.
const CLASSES: &[(&[&str], Class)] = &[
    (&["fmadd", "fnmadd", "fmsub", "fnmsub"], Class::Fma),
    (&["add", "sub"], Class::Add),
    (&["mul", "pmul", "pmadd", "scalef"], Class::Multiply),
    (&["divps", "divss"], Class::Divide32),
    (&["div"], Class::Divide64),
    (&["sqrtps", "sqrtss"], Class::Root32),
    (&["sqrt"], Class::Root64),
    (&["rsqrt", "rcp"], Class::Estimate),
    (&["cmp", "min", "max", "range", "pcmp"], Class::Compare),
    (
        &[
            "ucomi", "comi", "movmsk", "pmovmsk", "ptest", "test", "kmov", "pmovd2m", "pmovq2m", "kortest",
            "pextr", "pinsr",
        ],
        Class::Transfer,
    ),
    (&["psl", "psr"], Class::Shift),
    (&["blendv", "pblendv"], Class::Blend),
    (
        &[
            "and", "or", "xor", "pand", "por", "pxor", "padd", "psub", "pmin", "pmax", "pternlog", "blend",
            "pblend", "k",
        ],
        Class::Logic,
    ),
    (
        &[
            "shufp", "pshuf", "unpck", "pack", "punpck", "permil", "insertps", "movddup", "movsh", "movsl",
            "movhl", "movlh",
        ],
        Class::Shuffle,
    ),
    (&["perm", "shuf", "align", "insert", "extract", "broadcast", "pbroadcast", "pmov"], Class::CrossLane),
    (&["cvt", "round", "rndscale", "reduce", "getexp", "getmant"], Class::Convert),
];

fn registers(instruction: &Instruction) -> impl Iterator<Item = Register> {
    let operands = (0..instruction.op_count()).filter(|&k| instruction.op_kind(k) == OpKind::Register);
    operands.map(|k| instruction.op_register(k))
}

/// The class of the instruction's arithmetic, or `None` if it only loads or stores.
fn classify(instruction: &Instruction, name: &str, touches_memory: bool) -> Option<Class> {
    let copies =
        ["mov", "broadcast", "pbroadcast", "push", "pop"].iter().any(|start| name.starts_with(start));
    if instruction.flow_control() != FlowControl::Next {
        return Some(Class::Branch);
    }
    if copies && touches_memory {
        return None;
    }
    if !registers(instruction).any(|register| register.is_vector_register() || register.is_k()) {
        return Some(if matches!(name, "mov" | "nop" | "endbr64") { Class::Free } else { Class::Integer });
    }
    let listed = CLASSES.iter().find(|(starts, _)| starts.iter().any(|start| name.starts_with(start)));
    Some(match listed {
        Some(&(_, class)) => class,
        None if copies && registers(instruction).any(Register::is_gpr) => Class::Transfer,
        None if copies && instruction.op_mask() == Register::None => Class::Free,
        None if copies => Class::Logic,
        None => {
            eprintln!("warning: the model has no class for `{name}`, and takes it for an addition");
            Class::Add
        }
    })
}

fn flops(instruction: &Instruction, name: &str, class: Class) -> usize {
    use Class::*;
    let bytes = instruction.op0_register().size();
    let lanes = match &name[name.len().saturating_sub(2)..] {
        _ if name.starts_with("scalef") => 0,
        "ps" => bytes / 4,
        "pd" => bytes / 8,
        "ss" | "sd" => 1,
        _ => 0,
    };
    match class {
        Fma => 2 * lanes,
        Add | Multiply | Divide32 | Divide64 | Root32 | Root64 | Estimate => lanes,
        _ => 0,
    }
}

fn is_read(access: OpAccess) -> bool {
    matches!(access, OpAccess::Read | OpAccess::CondRead | OpAccess::ReadWrite | OpAccess::ReadCondWrite)
}

fn is_written(access: OpAccess) -> bool {
    matches!(access, OpAccess::Write | OpAccess::CondWrite | OpAccess::ReadWrite | OpAccess::ReadCondWrite)
}

/// Appends the instruction's load, arithmetic and store, whichever it has.
fn split(instruction: &Instruction, body: &mut Loop, drafts: &mut Vec<Draft>) {
    let mut factory = InstructionInfoFactory::new();
    let info = factory.info(instruction);
    let mnemonic = format!("{:?}", instruction.mnemonic()).to_lowercase();
    let name = mnemonic.strip_prefix('v').unwrap_or(&mnemonic);
    let place = |register: Register| Location::Register(register.full_register());
    let used = |by: fn(OpAccess) -> bool| -> Vec<Location> {
        // The stack pointer has an engine of its own.
        let registers = info.used_registers().iter().filter(|used| used.register() != Register::RSP);
        registers.filter(|used| by(used.access())).map(|used| place(used.register())).collect()
    };
    let (mut reads, mut writes) = (used(is_read), used(is_written));
    reads.extend((instruction.rflags_read() != 0).then_some(Location::Flags));
    writes.extend((instruction.rflags_modified() != 0).then_some(Location::Flags));

    let [load, store] =
        [is_read, is_written].map(|by| info.used_memory().iter().find(|memory| by(memory.access())));
    let class = classify(instruction, name, load.or(store).is_some());
    let slot = |memory: &iced_x86::UsedMemory| {
        // With an index it is another place in each iteration.
        let is_fixed = memory.base() == Register::RSP && memory.index() == Register::None;
        is_fixed.then(|| Location::Stack(memory.displacement()))
    };
    let after_integer = drafts.last().is_some_and(|last| last.uop.class == Class::Integer);
    let mut fused = after_integer && instruction.flow_control() == FlowControl::ConditionalBranch;
    let mut push = |class, bytes, reads, writes| {
        let uop = Uop { class, bytes, fused: std::mem::replace(&mut fused, true), inputs: Vec::new() };
        drafts.push(Draft { uop, reads, writes });
    };

    if let Some(memory) = load {
        let address = [memory.base(), memory.index()].map(place).into_iter().chain(slot(memory)).collect();
        let result = if class.is_some() { vec![Location::Loaded] } else { writes.clone() };
        push(Class::Load, memory.memory_size().size(), address, result);
        reads.push(Location::Loaded);
        body.bytes += memory.memory_size().size() as f64;
    }
    if let Some(class) = class {
        push(class, registers(instruction).map(Register::size).max().unwrap_or(0), reads.clone(), writes);
        body.flops += flops(instruction, name, class) as f64;
    }
    if let Some(memory) = store {
        push(Class::Store, memory.memory_size().size(), reads, slot(memory).into_iter().collect());
        body.bytes += memory.memory_size().size() as f64;
        body.bytes_stored += memory.memory_size().size() as f64;
    }
}

fn assembly(instruction: &Instruction) -> String {
    let mut text = String::new();
    match instruction.flow_control() {
        FlowControl::Next => GasFormatter::new().format(instruction, &mut text),
        FlowControl::ConditionalBranch => {
            GasFormatter::new().format_mnemonic(instruction, &mut text);
            text += " top";
        }
        // The callee's instructions follow in line, so a call or a return is only a jump.
        _ => text += "jmp top",
    }
    text
}

/// The loop through these addresses of the running program.
pub fn decode(addresses: &[u64]) -> Result<Loop> {
    let memory = File::open("/proc/self/mem").context("cannot read the program's own code")?;
    let (mut body, mut drafts) = (Loop::default(), Vec::new());
    for &address in addresses {
        let mut code = [0; 15];
        let len = memory.read_at(&mut code, address)?;
        let instruction = Decoder::with_ip(64, &code[..len], address, 0).decode();
        ensure!(!instruction.is_invalid(), "there is no known instruction at {address:#x}");
        body.assembly.push(assembly(&instruction));
        split(&instruction, &mut body, &mut drafts);
    }
    // The first turn finds what the second reads from the one before.
    let mut writers = HashMap::new();
    for (index, draft) in drafts.iter().chain(&drafts).enumerate() {
        if index >= drafts.len() {
            let inputs = draft.reads.iter().filter_map(|place| Some(index - writers.get(place)?)).collect();
            body.uops.push(Uop { inputs, ..draft.uop.clone() });
        }
        writers.extend(draft.writes.iter().map(|&place| (place, index)));
    }
    Ok(body)
}
