//! The problems of this family, their options and their teams.

use std::sync::LazyLock;

use ateam::{Problem, Registry};

use crate::demands::DemandInstance;
use crate::linear::LinearInstance;
use crate::{CoverInstance, formats};

/// Name, value and help. An option with no value is a flag.
const OPTIONS: [(&str, &str, &str); 16] = [
    ("times", "K", "Each element must be in at least K chosen sets"),
    ("coverage", "SHARE", "Cover at least this share of the elements' weight, such as 95%"),
    ("budget", "B", "A limit on the total cost; with no --problem it implies max-cover"),
    ("max-sets", "K", "A limit on the number of sets; with no --problem it implies max-cover"),
    ("radius", "R", "A set covers what lies within this distance, such as 400m"),
    ("elements", "FILE", "A table of all elements: `element`, and any of weight, times, penalty, coordinates"),
    ("sets", "FILE", "A table of sets: `set`, and any of cost, status, coordinates"),
    ("set-column", "HEADING", "The column that names the sets"),
    ("element-column", "HEADING", "The column that names the elements"),
    ("cost-column", "HEADING", "The column of costs, or `none`"),
    ("weight-column", "HEADING", "The column of the elements' weights"),
    ("times-column", "HEADING", "The column that says how often each element must be covered"),
    ("distance-column", "HEADING", "The column of distances, for --radius"),
    ("penalty-column", "HEADING", "The column of penalties for elements left out"),
    ("transpose", "", "The matrix has its sets and elements the other way round"),
    ("geographic", "", "Columns x and y are longitude and latitude"),
];
const REPEATED_OPTIONS: [(&str, &str, &str); 3] = [
    ("require", "NAME", "A set that must be chosen: its name, or its position if there are no names"),
    ("forbid", "NAME", "A set that must not be chosen"),
    ("ignore-column", "HEADING", "A column that does not matter"),
];

const COVER: &str = include_str!("../teams/cover.toml");
const PACKING: &str = include_str!("../teams/packing.toml");
const TEAMS: [(&str, &str); 9] = [
    ("cover", COVER),
    ("partition", include_str!("../teams/partition.toml")),
    ("packing", PACKING),
    ("max-cover", include_str!("../teams/max-cover.toml")),
    ("multicover", include_str!("../teams/multicover.toml")),
    ("binary", include_str!("../teams/binary.toml")),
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
    let plain = |name| Problem::loaded_by::<CoverInstance>(name, formats::load);
    let with_demands = |name| Problem::loaded_by::<DemandInstance>(name, formats::load).like("binary");
    let problems =
        [plain("cover"), plain("partition"), plain("packing"), with_demands("max-cover"), with_demands("multicover")];
    let disguised = DISGUISES.map(|(name, base, _)| plain(name).like(base));
    for mut problem in
        problems.into_iter().chain(disguised).chain([Problem::loaded_by::<LinearInstance>("binary", formats::load)])
    {
        for (name, value, help) in OPTIONS {
            problem = if value.is_empty() { problem.flag(name, help) } else { problem.option(name, value, help) };
        }
        for (name, value, help) in REPEATED_OPTIONS {
            problem = problem.repeated_option(name, value, help);
        }
        registry.add_problem(problem);
    }
    for (name, team) in TEAMS {
        registry.add_team(name, team);
    }
    for ((name, ..), team) in DISGUISES.iter().zip(&*DISGUISED_TEAMS) {
        registry.add_team(name, team);
    }
}
