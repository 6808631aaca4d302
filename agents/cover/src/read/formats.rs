//! Files: finds the format from the content, and reads it.

mod coverage;
mod distances;
mod graph;
mod json;
mod lcov;
pub(super) mod linear;
mod named_lists;
mod namesakes;
mod network;
mod numeric;
mod osrm;
mod pace;
mod plain;
mod printed;
mod separator;
mod suite;
mod table;

use ateam::input::{Decision, Doubt, Ground, Input, Source, Tokens};
use ateam::{Error, Loaded, Result, unknown};
use ateam_binary::read::{Format as Model, Stated, asks_for_values};
use ateam_cover_model::Kind;
use ateam_graph::MatrixMarket;
use ateam_tables::{Role, is_marxan};
pub(super) use table::MARGIN_ROWS;

use super::{Options, Pose, Question};

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Table,
    Dense,
    GeoJson,
    Osrm,
    Pace,
    Linear(Model),
    Json,
    MatrixMarket,
    Lists,
    CoveragePy,
    Lcov,
    Marxan,
    /// In whichever layout fits.
    Numeric,
    /// In the layout at this place among [`numeric::LAYOUTS`].
    Layout(usize),
}

const FORMATS: [(&str, Format); 17] = [
    ("csv", Format::Table),
    ("csv-pairs", Format::Table),
    ("csv-sets", Format::Table),
    ("csv-matrix", Format::Table),
    ("dense", Format::Dense),
    ("geojson", Format::GeoJson),
    ("osrm", Format::Osrm),
    ("pace", Format::Pace),
    ("hgr", Format::Pace),
    ("gr", Format::Pace),
    ("json", Format::Json),
    ("mtx", Format::MatrixMarket),
    ("lists", Format::Lists),
    ("coverage", Format::CoveragePy),
    ("lcov", Format::Lcov),
    ("marxan", Format::Marxan),
    ("numeric", Format::Numeric),
];

impl Format {
    fn named(name: &str) -> Result<Self> {
        let layouts = numeric::LAYOUTS.iter().enumerate().map(|(place, layout)| (layout.name, Self::Layout(place)));
        let all = FORMATS.into_iter().chain(Model::ALL.map(|(name, model)| (name, Self::Linear(model)))).chain(layouts);
        let found = all.clone().find(|known| known.0 == name).map(|known| known.1);
        found.ok_or_else(|| Error::new(unknown("format", name, all.map(|known| known.0))))
    }

    fn has_distances(self) -> bool {
        matches!(self, Self::Table | Self::Dense | Self::GeoJson | Self::Osrm)
    }

    fn has_rows(self) -> bool {
        matches!(self, Self::Table | Self::Dense | Self::Osrm | Self::MatrixMarket)
    }
}

/// Well-known formats that are not read, by how they start.
const FOREIGN: [(&str, &str); 3] = [("<", "XML"), ("p cnf", "DIMACS CNF"), ("g3 ", "an AMPL .nl file")];
/// What a reader has to say, kept until it is known that its reading is the one.
enum Finding {
    Decided(Decision),
    Unclear(Doubt),
}

impl Finding {
    fn record(self, source: &Source) {
        match self {
            Self::Decided(decision) => source.decide(decision),
            Self::Unclear(doubt) => source.ask(doubt),
        }
    }
}

const MOST_COUNT: usize = 100_000_000;
/// Rows or columns that a header may claim beyond what the file has room to mention.
const UNMENTIONED: usize = 1_000_000;

/// Reads a file of any format, and has its question posed. A linear model that is no such question stays a model.
pub fn read(input: &Input, options: &Options, pose: Pose) -> Result<Loaded> {
    let source = input.source();
    if Tokens::new(source).at_end() {
        return Err(source.error("the file is empty"));
    }
    if options.is_on_graph() {
        let (question, format) = graph::read(input, options)?;
        return question.pose(format, input, options, pose);
    } else if network::is_meant(input, options)? {
        let (question, format) = network::read(input, options)?;
        return question.pose(format, input, options, pose);
    }
    let format = match input.option("format").map_or_else(|| detect(input, options), Format::named)? {
        // Numbers apart by spaces may be pairs too.
        Format::Table
            if !source.is_table() && plain::is_dense(input, options) && !source.text().contains([',', ';', '\t']) =>
        {
            Format::Dense
        }
        format => format,
    };
    if options.has_distances && !format.has_distances() {
        let asked = input.option("problem").filter(|_| options.minimises_distances).unwrap_or("--radius");
        return Err(network::offered(
            input,
            options,
            source.error(format!("{asked} needs a table of places or of distances, or roads")),
        ));
    } else if let Some(option) =
        ["rows", "transpose"].into_iter().find(|option| input.option(option).is_some() && !format.has_rows())
    {
        source.warn(&source.error(format!("--{option} has no effect, as this format says itself which are the sets")));
    }
    let is_told = input.option("format").is_some();
    let (mut question, title) = match format {
        Format::Marxan if input.option("problem").is_some() => {
            return Err(source.error("Marxan's tables pose a reserve; leave --problem out"));
        }
        Format::Marxan => {
            return Err(source.error("Marxan's tables pose a reserve, and this program lacks ateam-reserve"));
        }
        Format::Linear(format) => return linear::load(Stated::read(input, format)?, input, options, pose),
        _ if asks_for_values(input) => {
            return Err(source.error(
                "an integer model is an MPS or LP file; for sets that are chosen several times, pass --repeat",
            ));
        }
        Format::Pace => pace::read(source, Kind::Cover).map(|(instance, title)| (instance.into(), title))?,
        Format::Json => (json::read(source, options.kind)?, "JSON"),
        Format::MatrixMarket => (plain::matrix_market(input)?, "Matrix Market"),
        Format::Lists => (named_lists::read(input)?, "lists of `name: elements`"),
        Format::CoveragePy => (coverage::read(input, options)?, "coverage.py's JSON"),
        Format::Lcov => (lcov::read(source)?, "an LCOV trace"),
        Format::Osrm => (osrm::read(input, options)?, "OSRM's table"),
        Format::Dense => table::read(input, &ateam_tables::with_commas(input, source), options)?,
        Format::Table => {
            table::read(input, source, options).map_err(|error| network::offered(input, options, error))?
        }
        Format::GeoJson => (table::read(input, &ateam_tables::as_table(input, source)?, options)?.0, "GeoJSON"),
        Format::Numeric => numeric::read_any(input, Kind::Cover).map(|(instance, title)| (instance.into(), title))?,
        Format::Layout(place) => {
            let layout = &numeric::LAYOUTS[place];
            (Question::from(layout.read(source, Kind::Cover)?.instance), layout.title)
        }
    };
    if !matches!(format, Format::Table | Format::Dense | Format::Numeric) {
        source.decide(Decision::new(
            if is_told { Ground::Told } else { Ground::Headed },
            format!("the format is {title}"),
        ));
    }
    if matches!(format, Format::CoveragePy | Format::Lcov) {
        source.calls(Role::Set.title(), "test");
        source.calls(Role::Element.title(), "line");
    }
    // PACE's files are already the right way round: their vertices are the columns.
    if options.is_hitting() && format != Format::Pace {
        question.turn_round(source);
    }
    // A table of places has read its side files, as they may give the other side.
    if !question.is_on_points {
        question.read_side_files(input, options, options.is_hitting())?;
    }
    question.pose(title, input, options, pose)
}

fn detect(input: &Input, options: &Options) -> Result<Format> {
    let source = input.source();
    if source.is_table() {
        return Ok(if is_marxan(source) { Format::Marxan } else { Format::Table });
    }
    let lines = || source.text().lines().map(str::trim).filter(|line| !line.is_empty());
    let first_but = |is_comment: fn(&str) -> bool| lines().find(|line| !is_comment(line)).unwrap_or_default();
    let first = first_but(|_| false);
    let pace_header = first_but(pace::is_comment);
    if ateam_graph::is_graph(source) && !pace_header.starts_with("p ") {
        return Err(
            source.error("this is a graph; name a problem with --problem, or give --radius to cover its vertices")
        );
    } else if let Some((_, name)) =
        FOREIGN.iter().find(|(start, _)| first.starts_with(start) || pace_header.starts_with(start))
    {
        // A spreadsheet's cell may start with anything.
        if !first.contains([',', ';', '\t']) {
            return Err(source.error(format!(
                "this is {name}, which is not read; write the model as MPS or LP, or the sets as CSV"
            )));
        }
    }
    // A data frame's header starts with a tab, and its rows do not.
    let has_blank_corner = source.text().lines().map(|line| line.starts_with('\t')).take(2).eq([true, false]);
    // With a side file, the columns that are named may be its own.
    let is_given = |option: &&str| input.option(option).is_some();
    let names_columns = ["set-column", "element-column", "cost-column"].iter().any(is_given)
        && !["sets", "elements"].iter().any(is_given);

    Ok(if MatrixMarket::is_one(source) {
        Format::MatrixMarket
    } else if Model::Opb.fits(source) {
        Format::Linear(Model::Opb)
    } else if Model::Wcnf.fits(source) {
        Format::Linear(Model::Wcnf)
    } else if ateam_tables::is_geojson(source) {
        Format::GeoJson
    } else if coverage::is_one(source) {
        Format::CoveragePy
    } else if osrm::is_one(source) && !source.text().contains("\"sets\"") {
        Format::Osrm
    } else if lcov::is_one(source) {
        Format::Lcov
    } else if first.starts_with('{') || first.starts_with('[') && source.text().trim_end().ends_with(']') {
        Format::Json
    } else if plain::is_dense(input, options) {
        Format::Dense
    } else if first.split_whitespace().take(3).all(|word| word.parse::<f64>().is_ok()) && !has_blank_corner {
        Format::Numeric
    } else if matches!(pace_header.split_whitespace().take(5).collect::<Vec<_>>()[..], ["p", _, _, _]) {
        Format::Pace
    } else if Model::Mps.fits(source) {
        Format::Linear(Model::Mps)
    } else if Model::Lp.fits(source) {
        Format::Linear(Model::Lp)
    } else if is_marxan(source) {
        Format::Marxan
    } else if !names_columns && named_lists::is_one(source) {
        Format::Lists
    } else {
        Format::Table
    })
}

/// Reads a count from a header, refusing one that the file cannot back up before memory is taken.
fn claimed_count(tokens: &mut Tokens, things: &str) -> Result<usize> {
    let count = tokens.whole(&format!("the number of {things}"))?;
    if count > MOST_COUNT {
        return Err(tokens.error(format!("the header claims {count} {things}; the limit is {MOST_COUNT}")));
    }
    if count > UNMENTIONED + tokens.most_left() {
        return Err(tokens.error(format!(
            "the header claims {count} {things}, far more than the file can hold; it may be truncated"
        )));
    }
    Ok(count)
}

/// Reads one of `count` things numbered from `first`, and returns its position from 0.
#[inline]
fn index(tokens: &mut Tokens, what: &str, first: usize, count: usize) -> Result<u32> {
    let number = tokens.whole(what)?;
    match number.wrapping_sub(first) {
        position if position < count => Ok(position as u32),
        _ => Err(tokens.error(format!(
            "{number} is out of range for {what}, which runs from {first} to {}",
            (first + count) as i64 - 1
        ))),
    }
}
