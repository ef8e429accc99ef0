//! Type inference, conformance, exhaustiveness and lints.
