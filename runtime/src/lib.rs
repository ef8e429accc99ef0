//! The code that is linked into every Leaf program: heap, cycle collector, panics, text and
//! system calls.
//!
//! Its whole interface is the `leaf_*` symbols. Generated code calls some, and `std.sys` declares
//! the rest. Programs have one thread, and are linked so that static addresses fit in 32 bits.
//!
//! Arguments are borrowed unless a function says otherwise, and results are owned. Leaf passes a
//! `str` as two integers, which matches a [`text::Text`] only while it travels in registers, so no
//! function here takes more than six words.

#![cfg_attr(not(test), no_std)]

extern crate alloc;

mod collector;
#[cfg(all(feature = "embedded", not(test)))]
mod embedded;
mod global;
mod heap;
mod io;
mod list;
mod object;
mod panic;
mod process;
mod release;
mod stack;
mod status;
#[cfg(test)]
mod testing;
mod text;
mod time;
mod valgrind;
