//! Numbers to text and back.

use alloc::string::String;
use core::{
    fmt::{self, Write},
    str,
};

use super::Text;
use crate::status::{Failure, record};

/// No number has a digit other than zero this far after the point.
const EXACT_PRECISION: usize = 1100;

/// Formats on the stack, unless the text turns out to be long.
fn formatted(arguments: fmt::Arguments<'_>) -> Text {
    struct Scratch {
        bytes: [u8; 64],
        length: usize,
    }

    impl Write for Scratch {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            let room = self.bytes.get_mut(self.length..self.length + piece.len());
            room.ok_or(fmt::Error)?.copy_from_slice(piece.as_bytes());
            self.length += piece.len();
            Ok(())
        }
    }

    let mut scratch = Scratch { bytes: [0; 64], length: 0 };
    match scratch.write_fmt(arguments) {
        // SAFETY: only whole strings were written.
        Ok(()) => Text::new(unsafe { str::from_utf8_unchecked(&scratch.bytes[..scratch.length]) }),
        Err(fmt::Error) => Text::new(&alloc::fmt::format(arguments)),
    }
}

fn decimal(mut magnitude: u64, is_negative: bool) -> Text {
    let mut digits = [b'-'; 21];
    let mut start = digits.len();
    while magnitude >= 100 {
        let pair = (magnitude % 100) as u8;
        magnitude /= 100;
        start -= 2;
        digits[start..start + 2].copy_from_slice(&[b'0' + pair / 10, b'0' + pair % 10]);
    }
    start -= 1;
    digits[start] = b'0' + magnitude as u8 % 10;
    if magnitude >= 10 {
        start -= 1;
        digits[start] = b'0' + magnitude as u8 / 10;
    }
    // SAFETY: the bytes are ASCII.
    Text::new(unsafe { str::from_utf8_unchecked(&digits[start - usize::from(is_negative)..]) })
}

#[unsafe(no_mangle)]
extern "C" fn leaf_int_text(n: i64) -> Text {
    decimal(n.unsigned_abs(), n < 0)
}

#[unsafe(no_mangle)]
extern "C" fn leaf_uint_text(n: u64) -> Text {
    decimal(n, false)
}

/// The shortest digits that read back; with an exponent from 1e16 up and below 1e-4.
#[unsafe(no_mangle)]
extern "C" fn leaf_float_text(x: f64) -> Text {
    formatted(format_args!("{x:?}"))
}

/// `kind` is a format spec's last letter, or 0. A negative `precision` is none.
#[unsafe(no_mangle)]
extern "C" fn leaf_integer_digits(n: u64, kind: u8, precision: i64) -> Text {
    match (kind, usize::try_from(precision)) {
        (b'x', _) => formatted(format_args!("{n:x}")),
        (b'X', _) => formatted(format_args!("{n:X}")),
        (b'o', _) => formatted(format_args!("{n:o}")),
        (b'b', _) => formatted(format_args!("{n:b}")),
        (b'e', Ok(precision)) => {
            with_precision(precision, |digits| formatted(format_args!("{n:.digits$e}")))
        }
        (b'e', Err(_)) => formatted(format_args!("{n:e}")),
        _ => decimal(n, false),
    }
}

/// `kind` is `e` or 0. A negative `precision` is none.
#[unsafe(no_mangle)]
extern "C" fn leaf_float_digits(x: f64, kind: u8, precision: i64) -> Text {
    match (kind, usize::try_from(precision)) {
        _ if !x.is_finite() => leaf_float_text(x),
        (b'e', Ok(precision)) => {
            with_precision(precision, |digits| formatted(format_args!("{x:.digits$e}")))
        }
        (b'e', Err(_)) => formatted(format_args!("{x:e}")),
        (_, Ok(precision)) => {
            with_precision(precision, |digits| formatted(format_args!("{x:.digits$}")))
        }
        (_, Err(_)) => leaf_float_text(x),
    }
}

/// Rust's formatting refuses a large precision, so the zeros at the end are added here.
fn with_precision(precision: usize, write: impl Fn(usize) -> Text) -> Text {
    if precision <= EXACT_PRECISION {
        return write(precision);
    }
    let exact = write(EXACT_PRECISION);
    let mut text = String::from(exact.as_str());
    // SAFETY: the string is new, and is not used again.
    unsafe { exact.release() };
    let exponent_start = text.find('e').unwrap_or(text.len());
    text.insert_str(exponent_start, &"0".repeat(precision - EXACT_PRECISION));
    Text::new(&text)
}

#[unsafe(no_mangle)]
extern "C" fn leaf_parse_int(text: Text) -> i64 {
    record(text.as_str().parse().map_err(|_| Failure::Absent))
}

#[unsafe(no_mangle)]
extern "C" fn leaf_parse_float(text: Text) -> f64 {
    record(text.as_str().parse().map_err(|_| Failure::Absent))
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;
    use crate::status::leaf_status;

    #[test]
    fn integers_of_every_length_are_written_and_read_back() {
        let edges = (0..19).flat_map(|power| [10_i64.pow(power) - 1, 10_i64.pow(power)]);
        for n in edges.flat_map(|n| [n, -n]).chain([i64::MIN, i64::MAX, 1234567]) {
            assert_eq!(leaf_int_text(n).as_str(), n.to_string());
            assert_eq!((leaf_parse_int(leaf_int_text(n)), leaf_status()), (n, 0));
        }
        assert_eq!(leaf_uint_text(u64::MAX).as_str(), "18446744073709551615");
    }

    #[test]
    fn an_integer_is_the_whole_string_and_fits() {
        for text in ["", "-", "1 ", "1.0", "1_000", "9223372036854775808"] {
            assert_eq!((leaf_parse_int(Text::new(text)), leaf_status()), (0, 1), "{text}");
        }
    }

    #[test]
    fn floats_have_their_shortest_form() {
        let forms = "1.0 -0.0 0.1 1e16 9999999999999998.0 0.0001 9e-5 5e-324 inf -inf NaN \
                     1.7976931348623157e308 0.30000000000000004";
        for form in forms.split(' ') {
            assert_eq!(leaf_float_text(leaf_parse_float(Text::new(form))).as_str(), form);
        }
    }

    #[test]
    fn a_spec_chooses_radix_precision_and_exponent() {
        assert_eq!(leaf_integer_digits(255, b'X', -1).as_str(), "FF");
        assert_eq!(leaf_integer_digits(u64::MAX, b'b', -1).as_str(), "1".repeat(64));
        assert_eq!(leaf_integer_digits(1250, b'e', 3).as_str(), "1.250e3");
        assert_eq!(leaf_float_digits(0.125, 0, 2).as_str(), "0.12");
        assert_eq!(leaf_float_digits(1500.0, b'e', -1).as_str(), "1.5e3");
        assert_eq!(leaf_float_digits(f64::INFINITY, 0, 5000).as_str(), "inf");
        let zeros = "0".repeat(69_999);
        assert_eq!(leaf_float_digits(15.0, b'e', 70_000).as_str(), format!("1.5{zeros}e1"));
    }
}
