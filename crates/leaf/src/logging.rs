//! `LEAF_LOG`: the compiler's spans and events on standard error, each span with its time.

use leaf_driver::{Error, Result};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::fmt::time::uptime;
use tracing_subscriber::prelude::*;

pub(crate) fn start() -> Result<()> {
    let Some(setting) = std::env::var("LEAF_LOG").ok().filter(|text| !text.is_empty()) else {
        return Ok(());
    };
    let targets: Targets = setting.parse().map_err(|error| {
        let help = "give a level such as `info`, or a list such as `info,leaf_types=debug`";
        Error::with_help(format!("cannot understand LEAF_LOG: {error}"), help)
    })?;
    // Salsa logs every query, which would drown the phases unless it is asked for by name.
    let is_named = setting.contains("salsa");
    let targets = if is_named { targets } else { targets.with_target("salsa", LevelFilter::OFF) };
    let output = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_timer(uptime())
        .with_thread_names(true)
        .with_span_events(FmtSpan::CLOSE);
    tracing_subscriber::registry().with(output).with(targets).init();
    Ok(())
}
