//! The options of a covering question, and what they come to.

use ateam::input::{Input, Row, Source, Table, excerpt};
use ateam::{Error, ProblemOption, Result};
use ateam_cover_model::Kind;
use ateam_tables::options::{BUDGET, COLUMNS, COORDINATES, FIXING, Limits, MAX_SETS, SIDE_FILES};
use ateam_tables::{Purpose, Radius, Role};

use super::Variant;
use super::formats::MARGIN_ROWS;
use crate::instance::Goal;

/// Those of any question about sets or sites, and their elements or places.
pub const OPTIONS: &[&[ProblemOption]] =
    &[BUDGET, MAX_SETS, FIXING, SIDE_FILES, DISTANCES, RULES, LAYOUT, COLUMNS, COORDINATES, ateam_graph::OPTIONS];

pub(super) const DEMANDS: &[ProblemOption] = &[
    ProblemOption::value("times", "K", "Each element must be in at least K chosen sets")
        .swept("times that each must be covered"),
    ProblemOption::value("times-column", "HEADING", "The column that says how often each element must be covered"),
    ProblemOption::flag("repeat", "A set may be chosen several times, as a shift is"),
    ProblemOption::value("coverage", "SHARE", "Cover at least this share of the elements' weight, such as 95%")
        .swept_in_units("coverage", |text| Some((100.0 * coverage(text).ok()?, "%"))),
];

const DISTANCES: &[ProblemOption] = &[
    ProblemOption::value("radius", "R", "A set covers what lies within this distance, such as 400m or 15min")
        .swept_in_units("radius", Radius::amount),
    ProblemOption::flag("network", "The file is a graph of roads, and distances are shortest paths"),
    ProblemOption::value("travel", "to-sites|from-sites", "Which way counts, where the way back differs"),
    ProblemOption::value("round-distances", "down|nearest", "Round each distance to a whole number"),
];

const RULES: &[ProblemOption] = &[
    ProblemOption::value("group-column", "HEADING", "The column that gives each set's group"),
    ProblemOption::value("per-group", "MIN..MAX", "How many chosen sets each group has, such as 1..2"),
    ProblemOption::value("groups", "FILE", "A table `group,min,max`, for groups with limits of their own"),
    ProblemOption::value("min-spacing", "D", "Chosen sites lie at least this far apart")
        .swept_in_units("least spacing", Radius::amount),
    ProblemOption::value("conflicts", "FILE", "A table of pairs of sets that exclude each other"),
];

const LAYOUT: &[ProblemOption] = &[
    ProblemOption::repeated(
        "set-column",
        "HEADING",
        "The column that names the sets; if repeated, the columns together are the name",
    ),
    ProblemOption::repeated("element-column", "HEADING", "The column that names the elements; likewise"),
    ProblemOption::value("weight-column", "HEADING", "The column of the elements' weights"),
    ProblemOption::value("distance-column", "HEADING", "The column of distances, for --radius"),
    ProblemOption::value("penalty-column", "HEADING", "The column of penalties for elements left out"),
    ProblemOption::value("presence-column", "HEADING", "A pair counts only where this column is true, or above 0"),
    ProblemOption::flag("header", "The table's first line is a header"),
    ProblemOption::flag("no-header", "The table's first line is data"),
    ProblemOption::value(
        "separator",
        "MARK",
        "What separates the names in a list: a character, `space`, `tab`, `newline` or `none`",
    ),
    ProblemOption::value("rows", "sets|elements", "What a matrix's rows are"),
    ProblemOption::flag("transpose", "The matrix has its sets and elements the other way round"),
];

/// What the options say, as far as that bears on how a file is read.
#[derive(Default)]
pub struct Options {
    /// The one that `--problem` asks for, if it is of this family.
    pub kind: Option<Kind>,
    /// What is to be best. Its limit on the sets may be one on the new ones, until [`Limits::max_sets`] adds the others.
    pub goal: Goal,
    /// The problem that is asked for, if it is of this family.
    pub(super) problem: Option<&'static str>,
    /// The name that results are to keep, where that is no kind's.
    pub(super) disguise: Option<&'static str>,
    pub(super) times: Option<u32>,
    /// Whether the input is to be read as distances or places, and whether they are the objective.
    pub(super) has_distances: bool,
    pub(super) minimises_distances: bool,
    /// Whether a table of the sets has a column of capacities.
    pub(super) has_capacities: bool,
    pub(super) has_groups: bool,
    pub(super) has_repeats: bool,
}

fn coverage(text: &str) -> Result<f64> {
    let (number, whole) = text.trim().strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let share = number.trim().parse::<f64>().ok().map(|number| number / whole);
    let fault = || Error::new(format!("--coverage must be a share such as 95% or 0.95, not `{}`", excerpt(text)));
    share.filter(|share| (0.0..=1.0).contains(share)).ok_or_else(fault)
}

impl Options {
    /// Those of an input, for a problem of sets or for one that `minimises_distances`.
    pub fn of(input: &Input, minimises_distances: bool) -> Result<Self> {
        let named = input.option("problem");
        let variant = named.and_then(Variant::named);
        let limits = Limits::of(input)?;
        if named == Some("max-cover") && !limits.is_any() {
            return Err(Error::new("max-cover needs --budget, --max-sets or --max-new"));
        }
        let is_count = |times: f64| (1.0..1e9).contains(&times) && times.fract() == 0.0;
        let mut options = Self {
            problem: variant.map(|variant| variant.name),
            kind: variant.map(|variant| variant.kind),
            disguise: match variant {
                Some(variant) => variant.is_disguise.then_some(variant.name),
                None => (named == Some("binary")).then_some("binary"),
            },
            times: input.number("times", "a whole number from 1 up", is_count)?.map(|times| times as u32),
            goal: Goal {
                max_cover: limits.is_any() && named.is_none_or(|name| name == "max-cover"),
                coverage: input.option("coverage").map(coverage).transpose()?,
                budget: limits.budget,
                max_sets: limits.most,
            },
            has_distances: minimises_distances || input.option("radius").is_some(),
            minimises_distances,
            has_capacities: false,
            has_repeats: input.option("repeat").is_some(),
            has_groups: ["group-column", "per-group", "groups"].iter().any(|option| input.option(option).is_some()),
        };
        options.has_capacities = !options.is_on_graph() && options.finds_capacities(input)?;
        Ok(options)
    }

    /// Looks for capacities before any table is read, as they change what the elements' weights mean.
    fn finds_capacities(&self, input: &Input) -> Result<bool> {
        let is_ignored =
            |heading: &str| input.values("ignore-column").iter().any(|name| name.eq_ignore_ascii_case(heading));
        let is_header = |row: &Row| {
            row.width() > 1 && Role::Capacity.find(input, row).is_some_and(|column| !is_ignored(row.cell(column)))
        };
        let has_column = |source: &Source| {
            // A matrix may have them in one of its last rows.
            let labels_row = |line: &str| {
                line.split([',', ';', '\t']).next().is_some_and(|label| Role::Capacity.is_named(input, label))
            };
            Table::has_header(source, is_header)
                || source.text().lines().rev().take(MARGIN_ROWS).any(labels_row)
                || ateam_tables::is_geojson(source) && source.text().to_lowercase().contains("\"capacity\"")
        };
        let waiver =
            input.option("capacity-column").or(input.option("cost-column").filter(|_| !self.minimises_distances));
        let side_file = input.option("sets").map(|_| input.side_file("sets")).transpose()?;
        Ok(waiver != Some("none") && (has_column(input.source()) || side_file.as_ref().is_some_and(has_column)))
    }

    /// Whether the elements' weights bear on the answer.
    pub(super) fn weighs_elements(&self) -> bool {
        self.goal.max_cover || self.goal.coverage.is_some() || self.has_capacities || self.minimises_distances
    }

    /// What a column of amounts about the elements may be, the likeliest first.
    pub(super) fn element_roles(&self) -> &'static [Role] {
        match (self.has_capacities, self.weighs_elements()) {
            (true, _) => &[Role::Weight, Role::Load, Role::Penalty],
            (_, true) => &[Role::Weight, Role::Times, Role::Penalty],
            _ => &[Role::Times, Role::Penalty],
        }
    }

    pub(super) fn purpose(&self) -> Purpose {
        Purpose {
            has_groups: self.has_groups,
            has_capacities: self.has_capacities,
            has_weights: self.weighs_elements() || self.is_hitting(),
            has_weights_as_demands: self.goal.max_cover
                || self.has_capacities
                || self.minimises_distances
                || self.times.is_some(),
            has_repeats: self.has_repeats,
            has_places: self.has_distances,
        }
    }

    pub(super) fn is_on_graph(&self) -> bool {
        matches!(self.problem, Some("dominating-set" | "vertex-cover" | "independent-set"))
    }

    /// Whether the sets and the elements are the other way round.
    pub(super) fn is_hitting(&self) -> bool {
        self.problem == Some("hitting-set")
    }
}
