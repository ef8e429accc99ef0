//! Any bytes decode or are refused; any text parses to a tree that holds all of it.

#![no_main]

use leaf_diagnostics::Sources;
use leaf_fuzz::{INPUT, on_compiler_stack, show_all};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| on_compiler_stack(|| parse(bytes)));

fn parse(bytes: &[u8]) {
    let (text, diagnostics) = match leaf_syntax::decode(bytes, INPUT) {
        Ok(text) => {
            let parse = leaf_syntax::parse(&text, INPUT);
            assert_eq!(parse.syntax().to_string(), text);
            if parse.diagnostics().is_empty() {
                // The formatter may decline a file, but not panic on it.
                _ = leaf_fmt::format(&text, INPUT);
            }
            (text, parse.diagnostics().to_vec())
        }
        Err(error) => (error.text, vec![*error.diagnostic]),
    };
    let mut sources = Sources::default();
    sources.insert(INPUT, "main.leaf", &text);
    show_all(&diagnostics, &text, &sources);
}
