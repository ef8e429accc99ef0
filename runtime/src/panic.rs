//! Reports a panic and ends the program. Nothing here allocates.

use core::{
    cell::Cell,
    ffi::{CStr, c_char, c_int, c_void},
    fmt::{self, Display, Write},
    iter, ptr,
};

use crate::{
    global::global,
    io::output::{standard_error, standard_output},
    process,
    text::Text,
};

pub(crate) const EXIT_STATUS: c_int = 101;

/// How many calls are shown from each end of a long stack.
const CALLS_AT_EACH_END: usize = 12;

/// A place in the user's source. Its texts are given by their distance from it, which needs no
/// relocation.
#[repr(C)]
struct Site {
    line: u32,
    column: u32,
    file: i32,
    function: i32,
}

impl Site {
    fn text(&self, distance: i32) -> &str {
        let address = ptr::from_ref(self).addr().wrapping_add_signed(distance as isize);
        // SAFETY: the compiler put a C string there.
        unsafe { c_text(ptr::with_exposed_provenance(address)) }
    }
}

impl Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.text(self.file), self.line, self.column)
    }
}

/// A running call of a user's function in a debug build.
#[repr(C)]
struct Frame {
    caller: Option<&'static Frame>,
    /// The call that it is making.
    site: Option<&'static Site>,
}

global!(fn innermost_frame() -> Cell<Option<&'static Frame>> = Cell::new(None), as "leaf_call_stack");

/// # Safety
/// `text` must be a static C string.
unsafe fn c_text(text: *const c_char) -> &'static str {
    // SAFETY: as the caller promises.
    unsafe { CStr::from_ptr(text) }.to_str().unwrap_or("?")
}

fn write_report(out: &mut dyn Write, message: &dyn Display, site: Option<&Site>) -> fmt::Result {
    writeln!(out, "panic: {message}")?;
    if let Some(site) = site {
        writeln!(out, "  at {site}")?;
    }
    let Some(innermost) = innermost_frame().get() else { return Ok(()) };
    let callers = iter::successors(innermost.caller, |frame| frame.caller).map(|frame| frame.site);
    let calls = iter::once(site.or(innermost.site)).chain(callers).flatten();
    let hidden = CALLS_AT_EACH_END..calls.clone().count().saturating_sub(CALLS_AT_EACH_END);
    for (depth, call) in calls.enumerate() {
        if depth == 0 {
            writeln!(out, "call stack, innermost first:")?;
        }
        if hidden.len() < 2 || !hidden.contains(&depth) {
            writeln!(out, "  {} at {call}", call.text(call.function))?;
        } else if depth == hidden.start {
            writeln!(out, "  ... {} more calls ...", hidden.len())?;
        }
    }
    Ok(())
}

/// The exit status will tell of the panic even if neither stream can be written.
#[cold]
#[inline(never)]
fn report(message: &dyn Display, site: Option<&Site>) {
    _ = standard_output().flush();
    _ = write_report(&mut standard_error(), message, site);
    _ = standard_error().flush();
}

fn fail_at(message: &dyn Display, site: Option<&Site>) -> ! {
    report(message, site);
    process::exit(EXIT_STATUS)
}

/// Panics with no position.
pub(crate) fn fail(message: fmt::Arguments<'_>) -> ! {
    fail_at(&message, None)
}

/// Safe to call from a signal handler.
pub(crate) fn report_stack_overflow() {
    report(&"stack overflow", None);
}

#[cold]
pub(crate) fn out_of_memory() -> ! {
    fail_at(&"out of memory", None)
}

/// Checks what `malloc` or `realloc` gave.
pub(crate) fn unless_out_of_memory<T>(block: *mut c_void) -> *mut T {
    if block.is_null() {
        out_of_memory();
    }
    block.cast()
}

#[unsafe(no_mangle)]
extern "C" fn leaf_panic(message: Text, site: Option<&Site>) -> ! {
    fail_at(&message.as_str(), site)
}

/// # Safety
/// `message` must be a static C string.
#[unsafe(no_mangle)]
unsafe extern "C" fn leaf_panic_static(message: *const c_char, site: Option<&Site>) -> ! {
    // SAFETY: as the caller promises.
    fail_at(&unsafe { c_text(message) }, site)
}

#[unsafe(no_mangle)]
extern "C" fn leaf_panic_index(index: u64, is_signed: u64, length: i64, site: Option<&Site>) -> ! {
    let index: &dyn Display = if is_signed == 0 { &index } else { &index.cast_signed() };
    fail_at(&format_args!("index {index} is out of bounds for length {length}"), site)
}

/// The bytes of `what`, from the lowest, are the operation and the types of `a` and `b`.
#[unsafe(no_mangle)]
extern "C" fn leaf_panic_arithmetic(what: u64, a: u64, b: u64, site: Option<&Site>) -> ! {
    fail_at(&arithmetic_failure(what, a, b), site)
}

fn arithmetic_failure(what: u64, a: u64, b: u64) -> impl Display {
    const OPERATORS: [&str; 7] = ["+", "-", "*", "/", "%", "<<", ">>"];
    const NEGATE: usize = OPERATORS.len();
    const TYPES: [&str; 4] = ["int", "uint", "byte", "float"];

    let [operation, type_of_a, type_of_b, ..] = what.to_le_bytes().map(usize::from);
    let [type_of_a, type_of_b] = [type_of_a, type_of_b].map(|code| TYPES[code % TYPES.len()]);
    let divisor_is_zero = b == 0;
    let (a, b) = (number(a, type_of_a), number(b, type_of_b));
    fmt::from_fn(move |f| match OPERATORS.get(operation) {
        Some(&sign @ ("/" | "%")) if divisor_is_zero => write!(f, "division by zero: {a} {sign} 0"),
        Some(&sign @ ("<<" | ">>")) => {
            write!(f, "shift overflow: {a} {sign} {b} has a count outside the width of {type_of_a}")
        }
        Some(sign) => write!(f, "integer overflow: {a} {sign} {b} does not fit in {type_of_a}"),
        None if operation == NEGATE => {
            write!(f, "integer overflow: -({a}) does not fit in {type_of_a}")
        }
        None => write!(f, "conversion overflow: {a} does not fit in {type_of_b}"),
    })
}

fn number(bits: u64, type_name: &str) -> impl Display {
    fmt::from_fn(move |f| match type_name {
        "int" => write!(f, "{}", bits.cast_signed()),
        "float" => write!(f, "{:?}", f64::from_bits(bits)),
        _ => write!(f, "{bits}"),
    })
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn arithmetic_failures_show_their_values() {
        let messages = [
            (0x020200, 200, 100, "integer overflow: 200 + 100 does not fit in byte"),
            (0x000004, -7_i64 as u64, 0, "division by zero: -7 % 0"),
            (0x010107, 1, 0, "integer overflow: -(1) does not fit in uint"),
            (0x000308, f64::NAN.to_bits(), 0, "conversion overflow: NaN does not fit in int"),
            (0x000005, 1, 64, "shift overflow: 1 << 64 has a count outside the width of int"),
        ];
        for (what, a, b, message) in messages {
            assert_eq!(arithmetic_failure(what, a, b).to_string(), message);
        }
    }

    #[test]
    fn a_long_call_stack_loses_its_middle() {
        #[repr(C)]
        struct Placed(Site, [u8; 12]);

        let site = |line| {
            let site = Site { line, column: 3, file: 16, function: 23 };
            &Box::leak(Box::new(Placed(site, *b"a.leaf\0walk\0"))).0
        };
        for line in 1..=100 {
            let frame = Frame { caller: innermost_frame().get(), site: Some(site(line)) };
            innermost_frame().set(Some(Box::leak(Box::new(frame))));
        }
        let mut report = String::new();
        write_report(&mut report, &"oops", Some(site(500))).unwrap();
        let lines: Vec<_> = report.lines().collect();
        assert_eq!(lines[..2], ["panic: oops", "  at a.leaf:500:3"]);
        assert_eq!(lines[3..5], ["  walk at a.leaf:500:3", "  walk at a.leaf:99:3"]);
        assert_eq!(lines[15..17], ["  ... 76 more calls ...", "  walk at a.leaf:12:3"]);
        assert_eq!(lines.len(), 28);
    }
}
