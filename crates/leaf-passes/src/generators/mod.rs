//! Turns generators into ordinary functions and objects.

mod delegate;
mod split;

pub(crate) use delegate::delegate;
pub(crate) use split::split_generators;
