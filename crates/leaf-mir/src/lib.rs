//! The MIR, its printer and verifier, and lowering to it.
