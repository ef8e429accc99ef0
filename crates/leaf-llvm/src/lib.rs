//! Layout and code generation through LLVM.
