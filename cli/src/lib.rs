//! All the built-in families of [`ateam`], for a command of your own.

/// Adds every built-in problem, with its agents, teams and generators.
pub fn register(registry: &mut ateam::Registry) {
    ateam_cover::register(registry);
    ateam_siting::register(registry);
    ateam_reserve::register(registry);
    ateam_degree_tree::register(registry);
    ateam_cluster_tree::register(registry);
    ateam_steiner::register(registry);
    ateam_duties::register(registry);
}

/// Runs the tutorial's programs as tests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/tutorial.md")]
struct Tutorial;

/// Likewise the worked examples.
#[cfg(doctest)]
#[doc = include_str!("../../docs/examples.md")]
struct Examples;
