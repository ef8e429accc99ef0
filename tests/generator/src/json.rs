//! Mutated JSON texts go through `std.json` and `serde_json`, which must agree.

use std::io;

use fastrand::Rng;
use serde_json::Value;

use crate::compiler::{Compiler, Mode, Project};

const DRIVER: &str = include_str!("json.leaf");

const SCALARS: [&str; 22] = [
    "null",
    "true",
    "false",
    "0",
    "-0",
    "-0.0",
    "12",
    "1.5",
    "2E+3",
    "1e-7",
    "1.5e308",
    "4.9e-324",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551616",
    "0.1234567890123456789012345",
    r#""""#,
    r#""text that is too long to lie inline""#,
    r#""\" \\ \/ \b \f \n \r \t""#,
    r#""\u0000 \u00e9 \uffff""#,
    r#""\ud83d\ude00""#,
    r#""é€😀""#,
];

const FRAGMENTS: [&str; 30] = [
    "[", "]", "{", "}", ",", ":", "\"", "\\", "\\u", "\\ud800", "\\udc00", "-", "+", ".", "e", "0",
    "9", "e999", " ", "\n", "\r", "\t", "\u{c}", "\0", "\u{7f}", "\u{a0}", "\u{feff}", "😀", "/",
    "NaN",
];

#[derive(Default)]
pub struct JsonReport {
    /// How many of the texts are JSON.
    pub valid: usize,
    pub disagreements: Vec<String>,
}

pub fn check_json(
    compiler: &Compiler,
    mode: Mode,
    seed: u64,
    count: usize,
) -> io::Result<JsonReport> {
    let mut rng = Rng::with_seed(seed);
    let texts: Vec<String> = (0..count).map(|_| mutated(&mut rng)).collect();
    let hex = |text: &String| text.bytes().map(|it| format!("{it:02x}")).collect::<String>() + "\n";
    let files =
        [("main.leaf".into(), DRIVER.into()), ("texts".into(), texts.iter().map(hex).collect())];
    let project = Project::new(&files)?;
    let mut outcome = project.build(compiler, mode)?;
    if outcome.code() == Some(0) {
        outcome = project.run(&["texts"])?;
    }

    let mut report = JsonReport::default();
    let answers: Vec<&str> = outcome.stdout.lines().collect();
    for (text, answer) in texts.iter().zip(&answers) {
        // `std.json` skips a byte order mark, which the standard permits.
        let expected = serde_json::from_str::<Value>(text.strip_prefix('\u{feff}').unwrap_or(text));
        let agrees = match (&expected, answer.strip_prefix("value ")) {
            (Ok(expected), Some(it)) => {
                serde_json::from_str(it).is_ok_and(|it| is_same(expected, &it))
            }
            (Err(_), None) => answer.contains("line ") && answer.contains("column "),
            _ => false,
        };
        report.valid += usize::from(expected.is_ok());
        if !agrees {
            report.disagreements.push(format!("{text:?} gives {answer}, not {expected:?}"));
        }
    }
    if outcome.code() != Some(0) || answers.len() != count {
        let text = texts.get(answers.len());
        report.disagreements.push(format!("stopped at {text:?}: {}", outcome.ending()));
    }
    Ok(report)
}

/// `serde_json` has integers up to `u64::MAX`, and no integer `-0`, so those compare as floats.
/// Its floats may be wrong in the last digit.
fn is_same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b))
            if a.as_f64() != Some(0.0) && (a.is_i64() || b.is_i64()) =>
        {
            a == b
        }
        (Value::Number(a), Value::Number(b)) => a
            .as_f64()
            .zip(b.as_f64())
            .is_some_and(|(a, b)| (a - b).abs() <= a.abs() * 1e-15 + 1e-322),
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| is_same(a, b))
        }
        _ => a == b,
    }
}

fn document(rng: &mut Rng, depth: u32) -> String {
    let (kind, length) = (rng.u32(0..3), rng.usize(0..4));
    let mut items = |key: fn(&mut Rng) -> String| {
        let items: Vec<_> = (0..length).map(|_| key(rng) + &document(rng, depth - 1)).collect();
        items.join(if length == 2 { " ,\n" } else { "," })
    };
    match kind {
        0 if depth > 0 => format!("[{}]", items(|_| String::new())),
        1 if depth > 0 => format!("{{{}}}", items(|rng| format!("\"{}\":", rng.char('a'..='c')))),
        _ => SCALARS[rng.usize(..SCALARS.len())].to_owned(),
    }
}

fn mutated(rng: &mut Rng) -> String {
    let mut text: Vec<char> = document(rng, 3).chars().collect();
    for _ in 0..rng.usize(0..=2) {
        let start = rng.usize(..=text.len());
        let end = text.len().min(start + rng.usize(0..3));
        let replacement = match rng.u32(0..8) {
            0 => String::new(),
            1 => document(rng, 1),
            2 => text[rng.usize(..=start)..end].iter().collect(),
            3 => rng.char(' '..='~').to_string(),
            4 => {
                text.truncate(start);
                continue;
            }
            _ => FRAGMENTS[rng.usize(..FRAGMENTS.len())].to_owned(),
        };
        text.splice(start..end, replacement.chars());
    }
    text.into_iter().collect()
}
