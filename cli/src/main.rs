//! The `ateam` binary: the framework's command line with the built-in families.

fn main() {
    let registry = ateam::Registry::new()
        .with(ateam_cover::register)
        .with(ateam_degree_tree::register)
        .with(ateam_cluster_tree::register);
    ateam::cli::main(&registry)
}
