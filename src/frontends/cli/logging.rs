//! `tracing` events on standard error, as `RUST_LOG` asks for them.

use std::io::IsTerminal;

use clap::ValueEnum;
use tracing_subscriber::EnvFilter;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum LogFormat {
    Text,
    Json,
}

pub(super) fn start(format: Option<LogFormat>) {
    let Some(wanted) = std::env::var(EnvFilter::DEFAULT_ENV).ok().or(format.map(|_| "info".to_owned())) else { return };
    // The spans name the agent or the memory, whoever's events are asked for. The broker client's own
    // logs could show credentials.
    let own = wanted.split(',').filter(|directive| !directive.contains("async_nats"));
    let directives: Vec<&str> = own.chain(["ateam::step=info", "async_nats=off"]).collect();
    let logger = tracing_subscriber::fmt()
        .with_env_filter(EnvFilter::new(directives.join(",")))
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_writer(std::io::stderr)
        .log_internal_errors(false);
    // A program that embeds the command may have a subscriber already.
    let _ = match format {
        Some(LogFormat::Json) => logger.json().with_span_list(false).try_init(),
        _ => logger.with_ansi(std::io::stderr().is_terminal()).try_init(),
    };
}
