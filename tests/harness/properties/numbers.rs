//! Numbers as text and back, and format specs, which are Rust's.

use fastrand::Rng;

use super::Script;

/// A spec as Leaf takes it, and Rust's formatting by the same spec.
type Spec<T> = (&'static str, fn(&T) -> String);

macro_rules! specs {
    ($($spec:literal)*) => {
        &[$(($spec, |value| format!(concat!("{:", $spec, "}"), value))),*]
    };
}

macro_rules! integer_specs {
    () => {
        specs!("1" "+" "8" "<8" "^9" "*>24" "é^+7" "08" "+08" "<08" "x" "X" "#x" "#X" "#o" "b" "#b"
            "+x" "#018x" "_<#12x" "e" ".2e" "+012.0e")
    };
}

const INT_SPECS: &[Spec<i64>] = integer_specs!();
const UINT_SPECS: &[Spec<u64>] = integer_specs!();
const BYTE_SPECS: &[Spec<u8>] = integer_specs!();
/// With neither a precision nor `e`, Leaf's form is that of Rust's `?`.
const FLOAT_SPECS: &[Spec<f64>] =
    specs!(".0" ".1" ".3" "+.2" ".25" "12.3" "<12.1" "*^13.2" "012.3" "+09.1" "e" ".0e" "+014.3e");
const TEXT_SPECS: &[Spec<String>] = specs!("8" "<8" ">8" "^7" "^8" "🍃^9" ".2" ">6.3" ".0" "20");

const ODD_NUMBERS: [&str; 16] = [
    "",
    "-",
    "+1",
    "-0",
    " 1",
    "1_0",
    "0x1",
    "1.",
    ".5",
    "1e",
    "1E+3",
    "inf",
    "-inf",
    "NaN",
    "1e999",
    "9223372036854775808",
];

fn program() -> String {
    fn prints<T>(variable: &str, specs: &[Spec<T>]) -> String {
        let fields = specs.iter().map(|(spec, _)| format!("{{{variable}:{spec}}}|"));
        format!("println(\"{}\")", String::from_iter(fields))
    }
    let prints = [
        prints("n", INT_SPECS),
        prints("u", UINT_SPECS),
        prints("b", BYTE_SPECS),
        prints("x", FLOAT_SPECS),
        prints("text", TEXT_SPECS),
    ];
    format!(
        "use std.io
        for line in io.lines()
          [integer, real, text] = line.split(\",\")
          (n, x) = (integer.parseInt().unwrap(), real.parseFloat().unwrap())
          (u, b) = (n.wrapToUint(), n.wrapToByte())
          println((n, u, b, x, n.toFloat(), u.toFloat(), text.parseInt(), text.parseFloat()))
          {}
        end",
        prints.join("\n")
    )
}

pub(super) fn script(random: &mut Rng) -> Script {
    let mut script = Script::new(program());
    for _ in 0..2000 {
        let (n, x, text) = (integer(random), float(random), text(random));
        let (u, b) = (n as u64, n as u8);
        script.give(format!("{n},{x:e},{text}"));
        let (as_int, as_float) = (text.parse::<i64>().ok(), text.parse::<f64>().ok());
        script.expect_value((n, u, b, x, n as f64, u as f64, as_int, as_float));
        script.expect(formatted(&n, INT_SPECS));
        script.expect(formatted(&u, UINT_SPECS));
        script.expect(formatted(&b, BYTE_SPECS));
        script.expect(formatted(&x, FLOAT_SPECS));
        script.expect(formatted(&text, TEXT_SPECS));
    }
    script
}

fn formatted<T>(value: &T, specs: &[Spec<T>]) -> String {
    specs.iter().map(|(_, format)| format(value) + "|").collect()
}

fn integer(random: &mut Rng) -> i64 {
    match random.u32(..10) {
        0 => [i64::MIN, i64::MAX, 0, -1][random.usize(..4)],
        1 => 10_i64.pow(random.u32(..19)) - random.i64(0..=1),
        _ => random.i64(..) >> random.u32(..64),
    }
}

fn float(random: &mut Rng) -> f64 {
    let edges = [0.0, f64::INFINITY, f64::NAN, f64::MAX, f64::MIN_POSITIVE, 5e-324, 1e16, 1e-4];
    let magnitude = match random.u32(..5) {
        0 => edges[random.usize(..edges.len())],
        1 => f64::from_bits(random.u64(..)),
        // Halves and eighths, which are exactly between two roundings.
        2 => f64::from(random.u32(..1000)) / 8.0,
        _ => random.f64() * 10_f64.powi(random.i32(-7..19)),
    };
    if random.bool() { magnitude } else { -magnitude }
}

fn text(random: &mut Rng) -> String {
    if random.u32(..4) == 0 {
        return ODD_NUMBERS[random.usize(..ODD_NUMBERS.len())].to_owned();
    }
    let letters: Vec<char> = "01234567890123456789-+.eé🍃".chars().collect();
    (0..random.usize(..12)).map(|_| letters[random.usize(..letters.len())]).collect()
}
