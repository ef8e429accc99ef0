//! A document to text. Groups are decided outermost first, each staying flat if it fits.

use unicode_width::UnicodeWidthStr;

use crate::document::{Document, Op};

const INDENT: usize = 2;

#[derive(Clone, Copy)]
struct Frame {
    indent: usize,
    is_broken: bool,
}

pub(crate) fn print(document: &Document<'_>, width: usize) -> String {
    let mut output = Output::default();
    let mut frame = Frame { indent: 0, is_broken: true };
    let mut outer_frames = Vec::new();
    for (index, &op) in document.ops().iter().enumerate() {
        let rest = &document.ops()[index + 1..];
        let room = width.saturating_sub(output.column);
        match op {
            Op::Text(text) | Op::Comment(text) => output.write(text),
            Op::IfBroken(text) if frame.is_broken => output.write(text),
            Op::IfBroken(_) => {}
            Op::Break(flat) if !frame.is_broken => output.write(flat),
            Op::Fill if !frame.is_broken || fits(rest, 0, room.saturating_sub(1)) => {
                output.write(" ")
            }
            Op::Break(_) | Op::Fill | Op::NewLine => output.new_line(frame.indent),
            Op::BlankLine => {
                output.new_line(0);
                output.new_line(frame.indent);
            }
            Op::Group { is_broken } => {
                outer_frames.push(frame);
                frame.is_broken = is_broken || frame.is_broken && !fits(rest, 1, room);
            }
            Op::Indent => {
                outer_frames.push(frame);
                frame.indent += if frame.is_broken { INDENT } else { 0 };
            }
            Op::Block => {
                outer_frames.push(frame);
                frame = Frame { indent: frame.indent + INDENT, is_broken: true };
            }
            Op::Close => frame = outer_frames.pop().unwrap_or(frame),
        }
    }
    output.new_line(0);
    output.text
}

/// Whether there is room for `ops` up to the first line break that could be taken, if the first
/// `flat_depth` open stretches are flat.
fn fits(ops: &[Op<'_>], mut flat_depth: usize, mut room: usize) -> bool {
    // Groups that open after the flat one are not decided yet, so their optional text is not due.
    let mut later_depth = 0usize;
    for &op in ops {
        let text = match op {
            Op::Text(text) => text,
            Op::Break(flat) if flat_depth > 0 => flat,
            Op::Fill if flat_depth > 0 => " ",
            Op::IfBroken(text) if flat_depth == 0 && later_depth == 0 => text,
            Op::IfBroken(_) => "",
            Op::Group { .. } | Op::Indent => {
                *(if flat_depth > 0 { &mut flat_depth } else { &mut later_depth }) += 1;
                ""
            }
            Op::Close => {
                let depth = if flat_depth > 0 { &mut flat_depth } else { &mut later_depth };
                *depth = depth.saturating_sub(1);
                ""
            }
            Op::Break(_) | Op::Fill | Op::NewLine | Op::BlankLine => return true,
            Op::Block | Op::Comment(_) => return true,
        };
        let first_line = text.split(['\n', '\r']).next().unwrap_or_default();
        match room.checked_sub(first_line.width()) {
            None => return false,
            Some(_) if first_line.len() < text.len() => return true,
            Some(left) => room = left,
        }
    }
    true
}

#[derive(Default)]
struct Output {
    text: String,
    column: usize,
    /// The line is empty so far, and its indentation is still to be written.
    is_at_line_start: bool,
}

impl Output {
    fn write(&mut self, text: &str) {
        if std::mem::take(&mut self.is_at_line_start) {
            self.text.extend(std::iter::repeat_n(' ', self.column));
        }
        match text.rfind(['\n', '\r']) {
            Some(line_end) => {
                self.text.push_str(&text.replace("\r\n", "\n").replace('\r', "\n"));
                self.column = text[line_end + 1..].width();
            }
            None => {
                self.text.push_str(text);
                self.column += text.width();
            }
        }
    }

    /// Does nothing at the start of the file.
    fn new_line(&mut self, indent: usize) {
        if !self.text.is_empty() {
            self.text.push('\n');
            (self.column, self.is_at_line_start) = (indent, true);
        }
    }
}
