//! Turns generators into ordinary functions and objects.

mod delegate;
mod expose;
mod split;

pub(crate) use delegate::delegate;
pub(crate) use expose::expose_resumes;
pub(crate) use split::split_generators;
