//! The source of Leaf's prelude and standard library.
