//! From a user's files and options to an instance: a file gives a [`Question`], and that is posed.
//!
//! The siting problems read the same files, so what they need of this is public.

mod arrays;
mod formats;
mod options;
mod question;

pub use arrays::SparseInput;
use ateam::input::Input;
use ateam::{Error, Loaded, Problem, Result};
use ateam_binary::read::{LinearInput, Stated};
use ateam_binary::{IntegerInstance, MaxSatInstance};
use ateam_cover_model::Kind;
pub use formats::read;
pub use options::{OPTIONS, Options};
pub use question::Question;

use crate::CoverInstance;
use crate::instance::DemandInstance;

/// Makes the instance of a question, as [`Question::load`] does.
pub type Pose = fn(Question, &Input, &Options) -> Result<Loaded>;

/// A problem of sets and elements.
#[derive(Clone, Copy)]
struct Variant {
    name: &'static str,
    kind: Kind,
    /// Whether it is that kind under another name, which its results keep.
    is_disguise: bool,
}

const VARIANTS: [Variant; 9] = [
    Variant { name: "cover", kind: Kind::Cover, is_disguise: false },
    Variant { name: "partition", kind: Kind::Partition, is_disguise: false },
    Variant { name: "packing", kind: Kind::Packing, is_disguise: false },
    Variant { name: "max-cover", kind: Kind::Cover, is_disguise: false },
    Variant { name: "multicover", kind: Kind::Cover, is_disguise: false },
    Variant { name: "hitting-set", kind: Kind::Cover, is_disguise: true },
    Variant { name: "dominating-set", kind: Kind::Cover, is_disguise: true },
    Variant { name: "vertex-cover", kind: Kind::Cover, is_disguise: true },
    Variant { name: "independent-set", kind: Kind::Packing, is_disguise: true },
];

impl Variant {
    fn named(name: &str) -> Option<Self> {
        VARIANTS.into_iter().find(|variant| variant.name == name)
    }

    fn problem(self) -> Problem {
        let problem = match self.name {
            "cover" => Problem::loaded_by::<CoverInstance>(self.name, load).implied_by(may_be_special_case),
            "max-cover" | "multicover" => Problem::loaded_by::<DemandInstance>(self.name, load).like("binary"),
            _ => Problem::loaded_by::<CoverInstance>(self.name, load).like(self.kind.name()),
        };
        problem.options(OPTIONS).options(&[options::DEMANDS])
    }
}

pub(crate) fn problems() -> impl Iterator<Item = Problem> {
    let of_clauses = |name| Problem::loaded_by::<MaxSatInstance<CoverInstance>>(name, load).only_derived();
    let restated = [
        Problem::loaded_by::<IntegerInstance<CoverInstance>>("integer-cover", load).like("cover"),
        of_clauses("wcnf-cover").like("cover"),
        of_clauses("wcnf-packing").like("packing"),
    ];
    VARIANTS.map(Variant::problem).into_iter().chain(restated).map(|problem| problem.in_family("covering"))
}

/// A linear model may be a cover, a partition or a packing, which have quicker teams.
fn may_be_special_case(input: &Input) -> bool {
    matches!(input.option("problem"), Some("binary" | "integer")) && !ateam_tables::is_marxan(input.source())
}

/// Whether an input asks for a problem of this family, and its sets may have capacities or its options speak of any.
pub fn has_capacities(input: &Input) -> bool {
    let is_told = input.option("capacity-column").or(input.option("load-column")).is_some();
    // Only reading a graph shows what is said of its vertices.
    let has_junctions = input.option("radius").is_some()
        && (input.option("vertices").is_some() || ateam_graph::is_graph(input.source()));
    input.option("problem").is_none_or(|name| Variant::named(name).is_some())
        && (is_told
            || Options::of(input, false)
                .is_ok_and(|options| options.has_capacities || has_junctions && !options.is_on_graph()))
}

fn load(input: &Input) -> Result<Loaded> {
    read(input, &Options::of(input, false)?, Question::load)
}

/// Poses a model as a file would, but always reports the objective with its own sign.
pub fn load_model(arrays: LinearInput, input: &Input) -> Result<Loaded> {
    let (options, model) = (Options::of(input, false)?, arrays.model().map_err(Error::new)?);
    let stated = Stated::new(model, input, "arrays", true);
    let loaded = stated.and_then(|stated| formats::linear::load(stated, input, &options, Question::load));
    loaded.map_err(|error| Error::new(error.reason()))
}
