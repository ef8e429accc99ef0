//! The machine that we compile for, and LLVM's own pipeline.

use std::sync::Once;

use inkwell::OptimizationLevel;
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::{
    CodeModel, FileType, InitializationConfig, RelocMode, Target, TargetMachine,
};

use crate::{Emit, Options};

#[cfg(target_arch = "x86_64")]
const PROCESSORS: &[&str] = &[
    "x86-64",
    "x86-64-v2",
    "x86-64-v3",
    "x86-64-v4",
    "nehalem",
    "westmere",
    "sandybridge",
    "ivybridge",
    "haswell",
    "broadwell",
    "skylake",
    "skylake-avx512",
    "cascadelake",
    "cooperlake",
    "icelake-client",
    "icelake-server",
    "tigerlake",
    "rocketlake",
    "alderlake",
    "raptorlake",
    "meteorlake",
    "arrowlake",
    "lunarlake",
    "sapphirerapids",
    "emeraldrapids",
    "graniterapids",
    "znver1",
    "znver2",
    "znver3",
    "znver4",
    "znver5",
];

#[cfg(not(target_arch = "x86_64"))]
const PROCESSORS: &[&str] = &[
    "generic",
    "cortex-a53",
    "cortex-a55",
    "cortex-a72",
    "cortex-a76",
    "cortex-a78",
    "cortex-x1",
    "neoverse-n1",
    "neoverse-n2",
    "neoverse-v1",
    "neoverse-v2",
    "ampere1",
    "apple-m1",
    "apple-m2",
    "apple-m3",
    "apple-m4",
];

/// LLVM ends the process when it is given a name that it does not know, so we look first.
pub fn check_cpu(name: &str) -> Result<(), String> {
    if name == "native" || PROCESSORS.contains(&name) {
        return Ok(());
    }
    Err(format!(
        "`{name}` is not a known processor; use `native` or one of {}",
        PROCESSORS.join(", ")
    ))
}

/// The target triple, the processor and its features.
pub(crate) fn description(options: &Options) -> [String; 3] {
    let triple = TargetMachine::get_default_triple().as_str().to_string_lossy().into_owned();
    match options.cpu.as_deref().unwrap_or(PROCESSORS[0]) {
        "native" => {
            let features = TargetMachine::get_host_cpu_features().to_string();
            [triple, TargetMachine::get_host_cpu_name().to_string(), features]
        }
        name => [triple, name.to_owned(), String::new()],
    }
}

pub(crate) fn machine(options: &Options) -> Result<TargetMachine, String> {
    static INITIALISED: Once = Once::new();
    INITIALISED.call_once(|| {
        let config = InitializationConfig { disassembler: false, ..Default::default() };
        if cfg!(target_arch = "x86_64") {
            Target::initialize_x86(&config);
        } else {
            Target::initialize_aarch64(&config);
        }
    });
    let [_, cpu, features] = description(options);
    let triple = TargetMachine::get_default_triple();
    let level =
        if options.optimize { OptimizationLevel::Aggressive } else { OptimizationLevel::None };
    // Not position independent: the address of a class has to fit in half of an object's header.
    Target::from_triple(&triple)
        .map_err(|error| error.to_string())?
        .create_target_machine(&triple, &cpu, &features, level, RelocMode::Static, CodeModel::Small)
        .ok_or_else(|| format!("LLVM cannot generate code for {triple}"))
}

pub(crate) fn optimize(module: &Module, machine: &TargetMachine) -> Result<(), String> {
    let _span = tracing::info_span!("llvm-optimize").entered();
    let options = PassBuilderOptions::create();
    options.set_loop_vectorization(true);
    options.set_loop_slp_vectorization(true);
    options.set_loop_interleaving(true);
    options.set_loop_unrolling(true);
    module.run_passes("default<O3>", machine, options).map_err(|error| error.to_string())
}

pub(crate) fn write(
    module: &Module,
    machine: &TargetMachine,
    output: Emit,
) -> Result<Vec<u8>, String> {
    let _span = tracing::info_span!("llvm-write").entered();
    let file_type = match output {
        Emit::LlvmIr => return Ok(module.print_to_string().to_bytes().to_vec()),
        Emit::Assembly => FileType::Assembly,
        Emit::Object => FileType::Object,
    };
    let buffer = machine.write_to_memory_buffer(module, file_type);
    Ok(buffer.map_err(|error| error.to_string())?.as_slice().to_vec())
}
