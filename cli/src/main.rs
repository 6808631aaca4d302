//! The `ateam` binary: the framework's command line with the built-in families.

fn main() {
    ateam::cli::main(&ateam::Registry::new().with(ateam_cli::register))
}
