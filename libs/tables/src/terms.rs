//! The user's own words and units, in which reports speak.

use ateam::input::{Input, heading_is, heading_letters};
use ateam::{Annex, Column, Drawing, Naming, short};
use serde::{Deserialize, Serialize};

use crate::{Dimension, Places, Radius, Role, Unit};

/// What a reader records the unit of a plane's coordinates as.
pub(crate) const PLANE: &str = "plane";
/// Known headings that name no sort of thing.
const VAGUE: &[&str] = &["name", "id", "covers", "demand id", "demand point", "demand node"];
const PEOPLE: &[&str] = &["population", "pop", "people", "inhabitants", "residents"];

/// What something is called.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Noun {
    /// One, in a sentence.
    pub one: String,
    /// Several.
    pub many: String,
    /// Over a column with one in each row.
    pub heading: String,
}

impl Noun {
    /// An English noun, by its singular.
    pub fn new(one: &str) -> Self {
        let many = match one.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'o'])) {
            Some(stem) => format!("{stem}ies"),
            None if one == "vertex" => "vertices".to_owned(),
            None if one.ends_with("ch") => format!("{one}es"),
            None => format!("{one}s"),
        };
        Self { one: one.to_owned(), many, heading: one.to_owned() }
    }

    /// That of a column's heading, where that is a known word. Any other heads columns, and stays out of sentences.
    fn headed(heading: Option<String>, usual: &str) -> Self {
        let Some(heading) = heading.filter(|heading| heading.starts_with(char::is_alphabetic)) else {
            return Self::new(usual);
        };
        let letters = heading_letters(&heading);
        let stem = letters.trim_end_matches(char::is_numeric);
        let stem = ["names", "name", "ids", "id"].iter().find_map(|end| stem.strip_suffix(end)).unwrap_or(stem);
        let is_known = |word: &str| {
            [Role::Set, Role::Element].iter().any(|role| role.is_headed(word) || role.is_hinted(word)) || word == "leg"
        };
        let singular =
            stem.strip_suffix("ies").map(|stem| format!("{stem}y")).or(stem.strip_suffix('s').map(str::to_owned));
        match singular.filter(|word| is_known(word)) {
            Some(one) => Self::new(&one),
            None if heading_is(&heading, VAGUE) => Self::new(usual),
            None if is_known(stem) && !letters.ends_with(char::is_numeric) => Self { heading, ..Self::new(stem) },
            None if is_known(stem) => Self::new(stem),
            None => Self { heading, ..Self::new(usual) },
        }
    }

    /// Such as `1 site` and `3 sites`.
    pub fn counted(&self, count: usize) -> String {
        format!("{count} {}", if count == 1 { &self.one } else { &self.many })
    }

    /// With a verb that agrees, as in `1 site serves`.
    pub fn doing(&self, count: usize, verb: &str) -> String {
        format!("{} {}", self.counted(count), if count == 1 { Self::new(verb).many } else { verb.to_owned() })
    }

    /// Such as `3 of 9 places` and `all 9 places`.
    pub fn some_of(&self, some: usize, all: usize) -> String {
        match some == all && all > 1 {
            true => format!("all {}", self.counted(all)),
            false => format!("{some} of {}", self.counted(all)),
        }
    }

    /// Both, as a [`Wording`](ateam::Wording) takes them.
    pub fn forms(&self) -> [&str; 2] {
        [&self.one, &self.many]
    }
}

/// They bear on no answer, so they are no part of the serde form to which checkpoints are tied.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Terms {
    /// What is chosen.
    pub set: Noun,
    /// What that is for.
    pub element: Noun,
    /// The heading of the costs.
    pub cost: Option<String>,
    /// That of the weights.
    pub weight: Option<String>,
    /// The unit of the distances, or of the edges' costs.
    pub unit: Option<String>,
    /// That of x and y.
    pub plane_unit: Option<String>,
    /// The radius as it was typed.
    pub radius: Option<String>,
    /// Whether the limit on the number of sets was given as one on the new ones.
    pub counts_new: bool,
}

impl Default for Terms {
    fn default() -> Self {
        Self::of_nouns("set", "element")
    }
}

fn in_words(heading: &str) -> String {
    heading.replace('_', " ").to_lowercase()
}

impl Terms {
    /// With these two nouns, and nothing else known.
    pub fn of_nouns(set: &str, element: &str) -> Self {
        let (cost, weight, unit, plane_unit, radius, counts_new) = Default::default();
        Self { set: Noun::new(set), element: Noun::new(element), cost, weight, unit, plane_unit, radius, counts_new }
    }

    /// Those of the files that an input has read, whose distances are in this unit.
    pub fn of(input: &Input, unit: Option<Unit>) -> Self {
        let word = |role: Role| input.source().word_for(role.title());
        let radius = |radius: Radius| match radius.unit.or(unit) {
            Some(unit) => format!("{} {}", radius.amount, unit.symbol),
            None => radius.amount.to_string(),
        };
        Self {
            set: Noun::headed(word(Role::Set), "set"),
            element: Noun::headed(word(Role::Element), "element"),
            cost: word(Role::Cost),
            weight: word(Role::Weight),
            unit: unit.map(|unit| unit.symbol.to_owned()),
            plane_unit: input.source().word_for(PLANE),
            radius: input.option("radius").and_then(|text| Radius::parse(text).ok()).map(radius),
            counts_new: input.option("max-new").is_some(),
        }
    }

    /// The same with other nouns.
    #[must_use]
    pub fn with_nouns(self, set: &str, element: &str) -> Self {
        Self { set: Noun::new(set), element: Noun::new(element), ..self }
    }

    /// What the costs are called in a sentence.
    pub fn costs(&self, usual: &str) -> String {
        in_words(self.cost.as_deref().unwrap_or(usual))
    }

    /// What the weights count, such as `people`.
    pub fn weights(&self) -> String {
        let heading = self.weight.as_deref().unwrap_or("weight");
        if heading_is(heading, PEOPLE) { "people".to_owned() } else { in_words(heading) }
    }

    /// Such as `70% of the people (7 of 10)`.
    pub fn share_of_weight(&self, some: f64, all: f64) -> String {
        // Not all must never read as all.
        let percent = if some < all { (1e3 * some / all).round().min(999.0) / 10.0 } else { 100.0 };
        format!("{percent}% of the {} ({} of {})", self.weights(), short(some), short(all))
    }

    /// `time` or `distance`, as the unit has it.
    pub fn measure(&self) -> &'static str {
        let unit = self.unit.as_deref().and_then(Unit::named);
        if unit.is_some_and(|unit| unit.dimension() == Dimension::Time) { "time" } else { "distance" }
    }

    /// The option that limits the number of sets.
    pub fn limit_option(&self) -> &'static str {
        if self.counts_new { "--max-new" } else { "--max-sets" }
    }

    /// The column with a set in each row.
    pub fn set_column(&self) -> Column {
        Column::names(&self.set.heading, Naming::Choices)
    }

    /// The column with an element in each row.
    pub fn element_column(&self) -> Column {
        Column::names(&self.element.heading, Naming::Elements)
    }

    /// The column of the weights.
    pub fn weight_column(&self) -> Column {
        self.weight.as_deref().unwrap_or("weight").into()
    }

    /// An empty picture that suits some places.
    pub fn canvas(&self, places: &Places) -> Drawing {
        if places.geographic { Drawing::map() } else { Drawing::plane(self.plane_unit.as_deref()) }
    }

    /// The same as an instance's [annex](ateam::Instance::annex).
    pub fn to_annex(&self) -> Annex {
        serde_json::json!(self)
    }

    /// Takes those of an annex, if it has any.
    pub fn set_from(&mut self, annex: Annex) {
        if let Ok(terms) = serde_json::from_value(annex) {
            *self = terms;
        }
    }
}

#[test]
fn a_known_heading_becomes_a_noun() {
    let noun = |heading: &str| {
        let Noun { one, many, heading } = Noun::headed(Some(heading.to_owned()), "set");
        format!("{one} {many} {heading}")
    };
    let found = ["Duty ID", "flights", "duties", "item1", "name", "Kunde"].map(noun);
    let wanted = [
        "duty duties Duty ID",
        "flight flights flight",
        "duty duties duty",
        "item items item",
        "set sets set",
        "set sets Kunde",
    ];
    assert_eq!(found, wanted);
}
