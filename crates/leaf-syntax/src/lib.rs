//! Leaf source text to a lossless syntax tree.
