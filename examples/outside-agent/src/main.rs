//! The whole command line, with one more agent.

fn main() {
    ateam::cli::main(&ateam::Registry::new().with(ateam_cover::register).with(outside_agent::register))
}
