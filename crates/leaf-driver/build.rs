//! Builds the runtime into `libleaf_runtime.a`, for the driver to embed.
//!
//! The runtime needs a profile of its own, and Cargo cannot yet depend on a static library, so
//! this runs Cargo again. Only the one object that link-time optimisation leaves is archived: the
//! library that rustc writes also holds megabytes of routines that the C compiler supplies anyway.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

/// How the compiler is being built or linted, which must not reach the programs that it builds.
const OUTER_SETTINGS: [&str; 5] = [
    "RUSTFLAGS",
    "CARGO_ENCODED_RUSTFLAGS",
    "CARGO_INCREMENTAL",
    "RUSTC_WORKSPACE_WRAPPER",
    "CLIPPY_ARGS",
];

fn main() {
    let out = PathBuf::from(variable("OUT_DIR"));
    let runtime = Path::new("../../runtime");
    for input in ["src", "Cargo.toml"] {
        println!("cargo::rerun-if-changed={}", runtime.join(input).display());
    }

    let object = out.join("leaf_runtime.o");
    let mut cargo = Command::new(variable("CARGO"));
    cargo
        .args(["rustc", "--quiet", "--lib", "--crate-type=staticlib", "--profile=runtime"])
        .args(["--features=embedded", "--target", &variable("TARGET"), "--manifest-path"])
        .arg(runtime.join("Cargo.toml"))
        .args(["--", "-Crelocation-model=static", &format!("--emit=obj={}", object.display())])
        // The outer Cargo holds the lock on its own folders.
        .env("CARGO_TARGET_DIR", out.join("target"))
        .env("CARGO_BUILD_BUILD_DIR", out.join("target"));
    for setting in OUTER_SETTINGS {
        cargo.env_remove(setting);
    }
    run(&mut cargo);

    let archive = out.join("libleaf_runtime.a");
    if archive.exists() {
        fs::remove_file(&archive).expect("the old archive can be removed");
    }
    run(Command::new("objcopy")
        .args(["--strip-debug", "--remove-section=.llvmbc"])
        .args(["--localize-symbol=rust_eh_personality", "--localize-symbol=_Unwind_Resume"])
        .arg(&object));
    run(Command::new("ar").arg("crsD").arg(&archive).arg(&object));
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|error| panic!("Cargo should set {name}: {error}"))
}

fn run(command: &mut Command) {
    let program = command.get_program().display().to_string();
    match command.status() {
        Ok(status) => assert!(status.success(), "`{program}` failed to build the runtime"),
        Err(error) => panic!("cannot run `{program}`, which comes with Rust or binutils: {error}"),
    }
}
