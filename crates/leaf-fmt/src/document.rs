//! Text with the places where it may be broken, in the manner of Wadler's "A prettier printer".
//!
//! Unlike there, a group that holds a block can stay flat: only what comes before the block has to
//! fit. That is what keeps `xs.map(fn(x)` on one line, with the lambda's statements below it.

#[derive(Clone, Copy)]
pub(crate) enum Op<'a> {
    /// May span lines, which are then written as they are.
    Text(&'a str),
    /// Text that exists only if its group is broken.
    IfBroken(&'a str),
    /// A comment, which takes no part in deciding what fits.
    Comment(&'a str),
    /// A new line if its group is broken, and otherwise this text.
    Break(&'static str),
    /// A new line if what comes before the next one does not fit, and otherwise a space.
    Fill,
    NewLine,
    BlankLine,
    /// Opens a group, whose breaks are taken all together or not at all.
    Group {
        is_broken: bool,
    },
    /// Opens a stretch that is indented if its group is broken.
    Indent,
    /// Opens a stretch of whole lines, which is indented and laid out apart from its group.
    Block,
    /// Closes the last `Group`, `Indent` or `Block`.
    Close,
}

#[derive(Default)]
pub(crate) struct Document<'a> {
    ops: Vec<Op<'a>>,
    /// The indices of the ops that are not closed yet.
    open: Vec<usize>,
    line_count: usize,
}

impl<'a> Document<'a> {
    pub(crate) fn ops(&self) -> &[Op<'a>] {
        &self.ops
    }

    /// How many new lines are certain so far.
    pub(crate) fn line_count(&self) -> usize {
        self.line_count
    }

    pub(crate) fn push(&mut self, op: Op<'a>) {
        match op {
            Op::Group { .. } | Op::Indent | Op::Block => self.open.push(self.ops.len()),
            Op::Close => drop(self.open.pop()),
            Op::NewLine | Op::BlankLine => self.line_count += 1,
            _ => {}
        }
        self.ops.push(op);
    }

    /// Breaks the open groups, as far out as the nearest block.
    pub(crate) fn force_break(&mut self) {
        for &index in self.open.iter().rev() {
            match &mut self.ops[index] {
                Op::Group { is_broken: true } | Op::Block => return,
                Op::Group { is_broken } => *is_broken = true,
                _ => {}
            }
        }
    }
}
