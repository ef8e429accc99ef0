//! The pages that `leaf explain` prints: one for each error code and warning.
//!
//! A page holds a program fenced as `leaf,wrong` and one fenced as `leaf`. The tests compile both.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Explanation {
    /// An error's code, such as `E0123`, or a warning's name.
    pub topic: &'static str,
    /// The page, in Markdown.
    pub text: &'static str,
}

/// Every page, ordered by topic.
pub static EXPLANATIONS: &[Explanation] = include!(concat!(env!("OUT_DIR"), "/explanations.rs"));

/// Finds the page of a warning's name, or of a code written as `E0123`, `e123` or `123`.
pub fn explain(topic: &str) -> Option<&'static Explanation> {
    let topic = match topic.strip_prefix(['E', 'e']).unwrap_or(topic).parse() {
        Ok(number) => crate::Code(number).to_string(),
        Err(_) => topic.to_owned(),
    };
    EXPLANATIONS.iter().find(|explanation| explanation.topic == topic)
}
