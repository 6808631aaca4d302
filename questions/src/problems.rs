//! The problems of this family and their options.

use ateam::{Problem, Registry};

use crate::formats;
use crate::instances::{CoverInstance, DemandInstance, IntegerInstance, LinearInstance, MaxSatInstance};

/// Name, value and help. An option with no value is a flag.
const OPTIONS: [(&str, &str, &str); 34] = [
    ("times", "K", "Each element must be in at least K chosen sets"),
    ("repeat", "", "A set may be chosen several times, as a shift is"),
    ("coverage", "SHARE", "Cover at least this share of the elements' weight, such as 95%"),
    ("budget", "B", "A limit on the total cost; with no --problem it implies max-cover"),
    ("max-sets", "K", "A limit on the number of sets; with no --problem it implies max-cover"),
    ("radius", "R", "A set covers what lies within this distance, such as 400m or 15min"),
    ("network", "", "The pairs are two-way roads, and distances are shortest paths"),
    ("round-distances", "down|nearest", "Round each distance to a whole number"),
    ("group-column", "HEADING", "The column that gives each set's group"),
    ("per-group", "MIN..MAX", "How many chosen sets each group has, such as 1..2"),
    ("groups", "FILE", "A table `group,min,max`, for groups with limits of their own"),
    ("min-spacing", "D", "Chosen sites lie at least this far apart"),
    ("conflicts", "FILE", "A table of pairs of sets that exclude each other"),
    ("capacity-column", "HEADING", "The column of the sets' capacities, or `none`"),
    ("load-column", "HEADING", "The column that says how much of a capacity each element takes"),
    ("blm", "B", "For a reserve: the price of a unit of boundary length, in place of input.dat's"),
    ("boundaries", "FILE", "For a reserve: Marxan's table `id1,id2,boundary`, in place of the project's"),
    ("connected", "", "For a reserve: the chosen units form one patch"),
    ("elements", "FILE", "A table of all elements: `element`, and any of weight, times, penalty, coordinates"),
    ("sets", "FILE", "A table of sets: `set`, and any of cost, status, coordinates; or JUnit XML, for run times"),
    ("presence-column", "HEADING", "A pair counts only where this column is true, or above 0"),
    ("ignore-other-columns", "", "Columns that no option or known heading names do not matter"),
    ("header", "", "The table's first line is a header"),
    ("no-header", "", "The table's first line is data"),
    ("separator", "MARK", "What separates the names in a list: a character, `space`, `tab`, `newline` or `none`"),
    ("rows", "sets|elements", "What a matrix's rows are"),
    ("cost-column", "HEADING", "The column of costs, or `none`"),
    ("weight-column", "HEADING", "The column of the elements' weights"),
    ("times-column", "HEADING", "The column that says how often each element must be covered"),
    ("distance-column", "HEADING", "The column of distances, for --radius"),
    ("penalty-column", "HEADING", "The column of penalties for elements left out"),
    ("transpose", "", "The matrix has its sets and elements the other way round"),
    ("geographic", "", "Columns x and y are longitude and latitude"),
    ("planar", "", "Columns x and y are not degrees, though they look it"),
];
const REPEATED_OPTIONS: [(&str, &str, &str); 5] = [
    ("set-column", "HEADING", "The column that names the sets; if repeated, the columns together are the name"),
    ("element-column", "HEADING", "The column that names the elements; likewise"),
    ("require", "NAME", "A set that must be chosen: its name, or its position if there are no names"),
    ("forbid", "NAME", "A set that must not be chosen"),
    ("ignore-column", "HEADING", "A column that does not matter"),
];

/// Problems that are another in disguise, and share its agents.
const DISGUISES: [(&str, &str); 4] =
    [("hitting-set", "cover"), ("dominating-set", "cover"), ("vertex-cover", "cover"), ("independent-set", "packing")];

pub(crate) fn register(registry: &mut Registry) {
    let plain = |name| Problem::loaded_by::<CoverInstance>(name, formats::load);
    let with_demands = |name| Problem::loaded_by::<DemandInstance>(name, formats::load).like("binary");
    let problems =
        [plain("cover"), plain("partition"), plain("packing"), with_demands("max-cover"), with_demands("multicover")];
    let siting = |name| Problem::loaded_by::<ateam_siting::Siting>(name, formats::load);
    let clauses_as_sets =
        |name| Problem::loaded_by::<MaxSatInstance<CoverInstance>>(name, formats::load).only_derived();
    let disguised = DISGUISES.map(|(name, base)| plain(name).like(base));
    let models = [
        Problem::loaded_by::<LinearInstance>("binary", formats::load),
        Problem::loaded_by::<IntegerInstance<LinearInstance>>("integer", formats::load).like("binary"),
        Problem::loaded_by::<IntegerInstance<CoverInstance>>("integer-cover", formats::load).like("cover"),
        Problem::loaded_by::<MaxSatInstance<LinearInstance>>("wcnf", formats::load).like("binary").only_derived(),
        clauses_as_sets("wcnf-cover").like("cover"),
        clauses_as_sets("wcnf-packing").like("packing"),
        siting("p-median"),
        siting("facility-location").like("p-median"),
        siting("capacitated-cover").like("p-median"),
        siting("p-center"),
        Problem::loaded_by::<ateam_reserve::Reserve>("reserve", formats::load),
    ];
    for mut problem in problems.into_iter().chain(disguised).chain(models) {
        for (name, value, help) in OPTIONS {
            problem = if value.is_empty() { problem.flag(name, help) } else { problem.option(name, value, help) };
        }
        for (name, value, help) in REPEATED_OPTIONS {
            problem = problem.repeated_option(name, value, help);
        }
        registry.add_problem(problem);
    }
}
