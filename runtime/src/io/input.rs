//! Standard input, by line or all at once.

use alloc::vec::Vec;
use core::{cell::RefCell, ffi::c_int, mem};

use super::{output::leaf_flush, read_more, without_byte_order_mark};
use crate::{
    global::global,
    status::{Failure, record},
    text::{Text, find_byte},
};

struct Input {
    file: c_int,
    buffer: Vec<u8>,
    /// How much of the buffer has been given out.
    taken: usize,
    has_started: bool,
}

global!(fn standard_input() -> RefCell<Input> = RefCell::new(Input::new(libc::STDIN_FILENO)));

impl Input {
    const fn new(file: c_int) -> Self {
        Self { file, buffer: Vec::new(), taken: 0, has_started: false }
    }

    fn line(&mut self) -> Result<Text, Failure> {
        let mut searched = 0;
        let length = loop {
            let unread = &self.buffer[self.taken..];
            if let Some(offset) = find_byte(&unread[searched..], b'\n') {
                break searched + offset + 1;
            }
            searched = unread.len();
            if !self.refill()? {
                break searched;
            }
        };
        match self.take(length) {
            [] => Err(Failure::Absent),
            [line @ .., b'\r', b'\n'] | [line @ .., b'\n'] | line => Text::decode(line),
        }
    }

    fn rest(&mut self) -> Result<Text, Failure> {
        while self.refill()? {}
        let text = Text::decode(self.take(self.buffer.len()));
        (self.buffer, self.taken) = (Vec::new(), 0);
        text
    }

    fn take(&mut self, length: usize) -> &[u8] {
        let bytes = &self.buffer[self.taken..][..length];
        self.taken += length;
        if mem::replace(&mut self.has_started, true) {
            bytes
        } else {
            without_byte_order_mark(bytes)
        }
    }

    /// Tells whether there was more.
    fn refill(&mut self) -> Result<bool, Failure> {
        // A prompt must appear before the program waits for its answer.
        leaf_flush();
        self.buffer.drain(..mem::take(&mut self.taken));
        read_more(self.file, &mut self.buffer)
    }
}

#[unsafe(no_mangle)]
extern "C" fn leaf_read_line() -> Text {
    record(standard_input().borrow_mut().line())
}

#[unsafe(no_mangle)]
extern "C" fn leaf_read_all() -> Text {
    record(standard_input().borrow_mut().rest())
}

#[cfg(test)]
mod tests {
    use std::{io, os::fd::AsRawFd, thread};

    use pretty_assertions::assert_eq;

    use super::*;
    use crate::io::write_all;

    /// The lines of what arrives in pieces through a pipe that is non-blocking at both ends.
    fn lines_of(bytes: &[u8], piece_size: usize) -> Vec<Result<String, Failure>> {
        let (reader, writer) = io::pipe().unwrap();
        for file in [reader.as_raw_fd(), writer.as_raw_fd()] {
            // SAFETY: the descriptor is open.
            assert_eq!(unsafe { libc::fcntl(file, libc::F_SETFL, libc::O_NONBLOCK) }, 0);
        }
        thread::scope(|scope| {
            scope.spawn(move || {
                for piece in bytes.chunks(piece_size) {
                    write_all(writer.as_raw_fd(), piece).unwrap();
                    thread::yield_now();
                }
            });
            let mut input = Input::new(reader.as_raw_fd());
            let lines = std::iter::repeat_with(|| input.line().map(|line| line.as_str().into()));
            lines.take_while(|line| *line != Err(Failure::Absent)).collect()
        })
    }

    #[test]
    fn marks_line_ends_and_bad_bytes_are_handled_however_they_arrive() {
        let bytes = b"\xef\xbb\xbfa\r\n\n\xff\n\xef\xbb\xbf\xc3\xa9\rb\nlast";
        let expected = [Ok("a"), Ok(""), Err(Failure::NotUtf8), Ok("\u{feff}é\rb"), Ok("last")];
        for piece_size in [1, 2, 100] {
            assert_eq!(lines_of(bytes, piece_size), expected.map(|line| line.map(String::from)));
        }
        assert_eq!(lines_of(b"\xef\xbb\xbf", 1), []);
    }

    #[test]
    fn a_line_may_be_longer_than_the_pipe_and_the_buffer() {
        let long = "x".repeat(1 << 20);
        let lines = lines_of(format!("a\n{long}\nb\n").as_bytes(), usize::MAX);
        assert!(lines == [Ok("a".into()), Ok(long), Ok("b".into())]);
    }
}
