//! `tracing` events on standard error, as `RUST_LOG` asks for them.

use std::ffi::OsString;
use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::ValueEnum;
use tracing_subscriber::EnvFilter;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum LogFormat {
    Text,
    Json,
}

/// The target of the lines that the command has for its user, in a log of JSON.
const NOTES: &str = "ateam::note";

static IS_JSON: AtomicBool = AtomicBool::new(false);

/// Whether standard error takes nothing but JSON.
pub(super) fn is_json() -> bool {
    IS_JSON.load(Ordering::Relaxed)
}

/// Whether a command that cannot be parsed asks for JSON.
pub(super) fn is_json_among(arguments: &[OsString]) -> bool {
    arguments.iter().any(|word| word == "--log-format=json")
        || arguments.windows(2).any(|pair| pair == ["--log-format", "json"])
}

/// Logs what would be a plain line, at the level that its first word gives.
pub(super) fn note(line: &str) {
    match line.split_once(": ") {
        Some(("error", message)) => tracing::error!(target: NOTES, "{message}"),
        Some(("warning", message)) => tracing::warn!(target: NOTES, "{message}"),
        _ => tracing::info!(target: NOTES, "{}", line.trim_start_matches("note: ")),
    }
}

pub(super) fn start(format: Option<LogFormat>) {
    let Some(wanted) = std::env::var(EnvFilter::DEFAULT_ENV).ok().or(format.map(|_| "info".to_owned())) else { return };
    // The spans name the agent or the memory, whoever's events are asked for. The broker client's own
    // logs could show credentials.
    let own = wanted.split(',').filter(|directive| !directive.contains("async_nats"));
    let notes = format!("{NOTES}=info");
    let directives: Vec<&str> = own.chain(["ateam::step=info", &notes, "async_nats=off"]).collect();
    let logger = tracing_subscriber::fmt()
        .with_env_filter(EnvFilter::new(directives.join(",")))
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_writer(std::io::stderr)
        .log_internal_errors(false);
    // A program that embeds the command may have a subscriber already.
    let _ = match format {
        Some(LogFormat::Json) => logger.json().with_span_list(false).try_init().inspect(|()| {
            IS_JSON.store(true, Ordering::Relaxed);
            std::panic::set_hook(Box::new(|panic| note(&format!("error: {panic}"))));
        }),
        _ => logger.with_ansi(std::io::stderr().is_terminal()).try_init(),
    };
}
