//! All that the compiler says on standard error. Standard output belongs to the program.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anstyle::{AnsiColor, Style};
use clap::ColorChoice;
use leaf_diagnostics::{Diagnostic, Format, Kind, Sources};
use leaf_driver::{Error, Progress, Status, Timing};

use crate::args::MessageFormat;

/// People are shown this many errors, and this many warnings. Programs get them all.
const MOST_SHOWN: usize = 100;
const QUIET_TIME: Duration = Duration::from_secs(1);
const REDRAW_TIME: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1b[K";

pub(crate) struct Terminal {
    format: Format,
    shows_progress: bool,
}

impl Terminal {
    pub(crate) fn new(color: ColorChoice, format: MessageFormat) -> Terminal {
        let is_screen =
            io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|t| t != "dumb");
        let colour = match color {
            ColorChoice::Auto => is_screen && env::var_os("NO_COLOR").is_none_or(|v| v.is_empty()),
            ColorChoice::Always => true,
            ColorChoice::Never => false,
        };
        let format = match format {
            MessageFormat::Human => Format::Human { colour },
            MessageFormat::Short => Format::Short,
            MessageFormat::Json => Format::Json,
        };
        Terminal { format, shows_progress: is_screen && format != Format::Json }
    }

    pub(crate) fn diagnostics(&self, diagnostics: &[Diagnostic], sources: &Sources<'_>) {
        let render = |diagnostic| leaf_diagnostics::render(diagnostic, sources, self.format);
        if !matches!(self.format, Format::Human { .. }) {
            return print(&diagnostics.iter().map(|d| render(d) + "\n").collect::<String>());
        }
        let (mut errors, mut warnings) = (0, 0);
        for diagnostic in diagnostics {
            let count = if diagnostic.is_error() { &mut errors } else { &mut warnings };
            *count += 1;
            if *count <= MOST_SHOWN {
                print(&(render(diagnostic) + "\n\n"));
            }
        }
        if errors.max(warnings) > MOST_SHOWN {
            self.note("not all are shown: `--message-format=short` lists every one");
        }
        if errors > 0 {
            let plural = if errors == 1 { "" } else { "s" };
            let code = diagnostics.iter().map(|d| d.kind).find(|k| matches!(k, Kind::Error(_)));
            self.error(&Error::Plain {
                message: format!("found {errors} error{plural}"),
                help: code.map(|code| format!("for an example, run `leaf explain {code}`")),
            });
        }
    }

    pub(crate) fn error(&self, error: &Error) {
        print(&self.error_text(error));
    }

    fn error_text(&self, error: &Error) -> String {
        match error {
            Error::Plain { message, help } => {
                self.text("error", AnsiColor::BrightRed, message, help.as_slice())
            }
            Error::Internal { message, activity } => {
                let activity = activity.as_ref().map(|text| format!(" while {text}"));
                let message =
                    format!("internal compiler error{}: {message}", activity.unwrap_or_default());
                let help = format!(
                    "this is a bug in leaf {}, not in your program; please report it with the source",
                    env!("CARGO_PKG_VERSION")
                );
                self.text("error", AnsiColor::BrightRed, &message, &[help])
            }
        }
    }

    pub(crate) fn note(&self, message: &str) {
        print(&self.text("note", AnsiColor::BrightGreen, message, &[]));
    }

    /// A message with no place in the source. Its JSON has the keys of a diagnostic's.
    fn text(&self, severity: &str, colour: AnsiColor, message: &str, helps: &[String]) -> String {
        let style = |colour: AnsiColor| match self.format {
            Format::Human { colour: true } => colour.on_default().bold(),
            _ => Style::new(),
        };
        let (title, help) = (style(colour), style(AnsiColor::BrightCyan));
        let mut text = format!("{title}{severity}{title:#}: {message}\n");
        text.extend(helps.iter().map(|words| format!("{help}help{help:#}: {words}\n")));
        if self.format != Format::Json {
            return text;
        }
        let report = serde_json::json!({
            "severity": severity, "code": null, "message": message,
            "spans": [], "helps": helps, "fixes": [], "rendered": text.trim_end(),
        });
        format!("{report}\n")
    }

    pub(crate) fn timings(&self, timings: &[Timing], total: Duration) {
        let total = Timing { phase: "total", time: total, detail: String::new() };
        for Timing { phase, time, detail } in timings.iter().chain([&total]) {
            let row = format!("{phase:<14}{:>10.1} ms  {detail}", time.as_secs_f64() * 1000.0);
            match self.format {
                Format::Json => self.note(row.trim_end()),
                _ => print(&format!("{}\n", row.trim_end())),
            }
        }
    }

    /// Runs `work`, which must print nothing. From a second after `start`, a line shows the phase.
    pub(crate) fn with_progress<T>(
        &self,
        progress: &Progress,
        start: Instant,
        work: impl FnOnce() -> T,
    ) -> T {
        if !self.shows_progress {
            return work();
        }
        std::thread::scope(|scope| {
            let (_working, finished) = mpsc::channel::<()>();
            scope.spawn(move || {
                while finished.recv_timeout(REDRAW_TIME) == Err(RecvTimeoutError::Timeout) {
                    if let Some(line) = progress_line(progress.status(), start.elapsed()) {
                        print(&format!("{ERASE_LINE}{line}"));
                    }
                }
                if start.elapsed() >= QUIET_TIME {
                    print(ERASE_LINE);
                }
            });
            work()
        })
    }
}

fn progress_line(status: Option<Status>, elapsed: Duration) -> Option<String> {
    let Status { phase, done, total } = status.filter(|_| elapsed >= QUIET_TIME)?;
    let steps = if total == 0 { String::new() } else { format!(" {done}/{total}") };
    Some(format!("[{:.1} s] {phase}{steps}", elapsed.as_secs_f64()))
}

/// If standard error is closed there is nowhere to say so, and the exit status still tells.
fn print(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn progress_shows_only_after_a_second() {
        let status = Some(Status { phase: "codegen", done: 3, total: 40 });
        assert_eq!(progress_line(status, Duration::from_millis(900)), None);
        assert_eq!(progress_line(status, QUIET_TIME).as_deref(), Some("[1.0 s] codegen 3/40"));
    }

    #[test]
    fn an_internal_error_blames_the_compiler_and_names_the_function() {
        let activity = Some("checking `main.area`".to_owned());
        let error = Error::Internal { message: "no such local".to_owned(), activity };
        let expected = concat!(
            "error: internal compiler error while checking `main.area`: no such local\n",
            "help: this is a bug in leaf ",
            env!("CARGO_PKG_VERSION"),
            ", not in your program; please report it with the source\n",
        );
        let terminal = Terminal::new(ColorChoice::Never, MessageFormat::Human);
        assert_eq!(terminal.error_text(&error), expected);
    }
}
