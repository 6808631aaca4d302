//! JSON: `{"sets": [{"name": "York", "cost": 2, "elements": ["north", "east"]}]}`.

use std::fmt::{self, Formatter};

use ateam::Result;
use ateam::input::{MOST_COST, Names, Source, excerpt};
use ateam_cover_model::Kind;
use ateam_tables::{Attribute, Side};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::read::question::Question;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `sets`")]
struct Document {
    problem: Option<Kind>,
    /// All elements, where some may be in no set.
    #[serde(alias = "universe")]
    elements: Option<Vec<Name>>,
    sets: Sets,
    #[serde(default, rename = "name", alias = "title", alias = "description", alias = "comment")]
    _title: de::IgnoredAny,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    #[serde(alias = "id", alias = "set")]
    name: Option<Name>,
    #[serde(alias = "weight", alias = "value")]
    cost: Option<f64>,
    #[serde(alias = "items", alias = "covers")]
    elements: Vec<Name>,
}

/// A string without its outer spaces, or a whole number that stands for one.
struct Name(String);
/// An object with fields, or just a list of elements.
struct Set(Fields);
/// A list of sets, or an object from name to set.
struct Sets(Vec<Set>);

/// Implements `Deserialize` by a visitor's methods, which keeps the place in serde's errors.
macro_rules! visited {
    ($target:ident, $expecting:literal, $($method:item)*) => {
        impl<'de> Deserialize<'de> for $target {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                struct Reader;
                impl<'de> Visitor<'de> for Reader {
                    type Value = $target;
                    fn expecting(&self, out: &mut Formatter) -> fmt::Result {
                        out.write_str($expecting)
                    }
                    $($method)*
                }
                deserializer.deserialize_any(Reader)
            }
        }
    };
}

visited! { Name, "a name or a whole number",
    fn visit_str<E>(self, text: &str) -> Result<Name, E> { Ok(Name(text.trim().to_owned())) }
    fn visit_u64<E>(self, number: u64) -> Result<Name, E> { Ok(Name(number.to_string())) }
    fn visit_i64<E>(self, number: i64) -> Result<Name, E> { Ok(Name(number.to_string())) }
}

visited! { Set, "a set: an object with `elements`, or a list of elements",
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Set, A::Error> {
        Fields::deserialize(MapAccessDeserializer::new(map)).map(Set)
    }
    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Set, A::Error> {
        Ok(Set(Fields { name: None, cost: None, elements: Vec::deserialize(SeqAccessDeserializer::new(list))? }))
    }
}

visited! { Sets, "a list of sets, or an object from name to set",
    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Sets, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(Sets)
    }
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Sets, A::Error> {
        let mut sets = Vec::new();
        while let Some((name, Set(fields))) = map.next_entry()? {
            sets.push(Set(Fields { name: Some(name), ..fields }));
        }
        Ok(Sets(sets))
    }
}

pub(super) fn read(source: &Source, wanted: Option<Kind>) -> Result<Question> {
    let document = match source.text().trim_start().starts_with('[') {
        true => serde_json::from_str(source.text()).map(|sets| Document {
            problem: None,
            elements: None,
            sets,
            _title: de::IgnoredAny,
        }),
        false => serde_json::from_str(source.text()),
    };
    let Document { problem, elements, sets: Sets(sets), .. } =
        document.map_err(|error| source.error_on_line(error.line(), error))?;
    let kind = wanted.or(problem).unwrap_or(Kind::Cover);
    if let Some(stated) = problem.filter(|&stated| stated != kind) {
        return Err(source.error(format!(
            "the file says {}, but the problem asked for is {}",
            stated.name(),
            kind.name()
        )));
    }

    let mut set_names = Names::typed_in(source);
    let mut element_names = Names::typed_in(source);
    for Name(element) in elements.iter().flatten() {
        element_names.add(element);
    }
    let listed = elements.map(|_| element_names.list().len());
    let named = sets.iter().any(|set| set.0.name.is_some());
    let mut costs = Vec::new();
    let mut members = Vec::new();
    for (number, Set(set)) in (1..).zip(sets) {
        let name = set.name.map_or_else(|| number.to_string(), |name| name.0);
        let fault = |cause: String| source.error(format!("set {number} (`{}`): {cause}", excerpt(&name)));
        let position = set_names.add(&name) + 1;
        let cost = set.cost.unwrap_or(1.0);
        if position != number {
            return Err(fault(format!("set {position} has the same name")));
        } else if cost.abs() > MOST_COST {
            return Err(fault(format!("its cost is beyond the limit of {MOST_COST:e}")));
        }
        let rows = set.elements.iter().map(|Name(element)| element_names.add(element)).collect();
        if let Some(stranger) = listed.and_then(|listed| element_names.list().get(listed)) {
            return Err(fault(format!("`{}` is not among the file's `elements`", excerpt(stranger))));
        }
        costs.push(set.cost);
        members.push(rows);
    }

    let mut sets = if named { Side::with_names(set_names) } else { Side::listed(costs.len(), None) };
    sets.put(Attribute::Cost, costs);
    let elements = Side::with_names(element_names);
    let mut question = Question { sets, elements, kind: Some(kind), is_typed: true, ..Question::default() };
    question.set_members(members);
    Ok(question)
}
