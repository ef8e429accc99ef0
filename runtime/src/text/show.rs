//! What showing a container needs: quoted strings, and a way to notice a cycle.

use alloc::{collections::BTreeSet, string::String, vec::Vec};
use core::cell::RefCell;

use super::Text;
use crate::global::global;

#[unsafe(no_mangle)]
pub(super) extern "C" fn leaf_quote_text(text: Text) -> Text {
    let mut quoted = String::with_capacity(text.len() + 2);
    quoted.push('"');
    for char in text.as_str().chars() {
        match char {
            '\\' => quoted.push_str("\\\\"),
            '"' => quoted.push_str("\\\""),
            '\n' => quoted.push_str("\\n"),
            '\r' => quoted.push_str("\\r"),
            '\t' => quoted.push_str("\\t"),
            '\0' => quoted.push_str("\\0"),
            _ => quoted.push(char),
        }
    }
    quoted.push('"');
    Text::new(&quoted)
}

/// The addresses of the objects that are being shown.
struct Path {
    outermost_first: Vec<u64>,
    /// The same, so that a long chain does not take quadratic time.
    members: BTreeSet<u64>,
}

global! {
    fn path() -> RefCell<Path> =
        RefCell::new(Path { outermost_first: Vec::new(), members: BTreeSet::new() })
}

/// Starts showing an object, unless it is being shown already.
#[unsafe(no_mangle)]
pub(super) extern "C" fn leaf_enter_text(address: u64) -> bool {
    let mut path = path().borrow_mut();
    let is_new = path.members.insert(address);
    if is_new {
        path.outermost_first.push(address);
    }
    is_new
}

/// Finishes showing the object that was entered last.
#[unsafe(no_mangle)]
pub(super) extern "C" fn leaf_leave_text() {
    let mut path = path().borrow_mut();
    if let Some(address) = path.outermost_first.pop() {
        path.members.remove(&address);
    }
}
