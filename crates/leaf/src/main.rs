//! The `leaf` command.

fn main() {}
