//! Item trees, name resolution and position-free bodies.
