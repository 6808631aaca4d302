//! The built-in teams.

use std::sync::LazyLock;

use ateam::Registry;

const COVER: &str = include_str!("../teams/cover.toml");
const PACKING: &str = include_str!("../teams/packing.toml");
const TEAMS: [(&str, &str); 10] = [
    ("cover", COVER),
    ("partition", include_str!("../teams/partition.toml")),
    ("packing", PACKING),
    ("max-cover", include_str!("../teams/max-cover.toml")),
    ("multicover", include_str!("../teams/multicover.toml")),
    ("integer-cover", include_str!("../teams/integer-cover.toml")),
    ("islands", include_str!("../teams/islands.toml")),
    ("primal", include_str!("../teams/primal.toml")),
    ("primal-dual", include_str!("../teams/primal-dual.toml")),
    ("primal-dual-cuts", include_str!("../teams/primal-dual-cuts.toml")),
];

/// Problems that are another in disguise, and have its team under their own name.
const DISGUISES: [(&str, &str, &str); 4] = [
    ("hitting-set", "cover", COVER),
    ("dominating-set", "cover", COVER),
    ("vertex-cover", "cover", COVER),
    ("independent-set", "packing", PACKING),
];
static DISGUISED_TEAMS: LazyLock<[String; 4]> = LazyLock::new(|| {
    DISGUISES.map(|(name, base, team)| {
        let body = team.split_once("\n\n").map_or(team, |(_, body)| body);
        format!("# The team of {base}, for {name}.\nproblem = \"{name}\"\n\n{body}")
    })
});

pub(crate) fn register(registry: &mut Registry) {
    for (name, team) in TEAMS {
        registry.add_team(name, team);
    }
    for ((name, ..), team) in DISGUISES.iter().zip(&*DISGUISED_TEAMS) {
        registry.add_team(name, team);
    }
}
