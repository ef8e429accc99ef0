//! Documentation from public items and the comments above them.
//!
//! [`Module::read`] takes what there is to say from a file's syntax alone. [`html`] makes a static
//! site of some modules, and [`markdown`] one page. Nothing here touches a file.

mod comment;
mod html;
mod markdown;
mod outline;

pub use html::{Page, html, is_page_name};
pub use markdown::markdown;
pub use outline::{Module, Origin};
