//! The named vectors of RHS, RANGES and BOUNDS.
//!
//! By the format, the first vector of a section counts and the others are alternatives to it. Some writers
//! name each line differently, and mean them all. What the vectors set tells the two apart.

use std::collections::HashMap;

use ateam::Result;
use ateam::input::{Decision, Ground, Input, excerpt};

const ASSUMPTION: &str = "first-vector";

/// One value that a vector may set, by its row or its column.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    /// With no row, the objective's constant.
    Side(Option<u32>),
    Range(u32),
    Lower(u32),
    Upper(u32),
}

/// A line of a vector that is not its section's first.
struct Later {
    line: usize,
    vector: String,
}

#[derive(Default)]
struct Section {
    first: Option<String>,
    /// The first such line that sets what another vector has set, and the first that sets something new.
    repeat: Option<Later>,
    addition: Option<Later>,
}

#[derive(Default)]
pub(super) struct Vectors {
    /// The user has said that only the first of each section counts.
    is_told: bool,
    sections: [Section; 3],
    /// The vector that set each value, by its number among all names.
    setters: HashMap<Slot, u32>,
    names: ateam::input::Names,
}

impl Vectors {
    pub fn new(input: &Input) -> Self {
        Self { is_told: input.assumes(ASSUMPTION), ..Self::default() }
    }

    /// Whether a line counts, which sets these values of one section.
    pub fn counts(&mut self, vector: Option<&str>, slots: &[Slot], line: usize) -> bool {
        let Some(vector) = vector else { return true };
        let section = &mut self.sections[match slots[0] {
            Slot::Side(_) => 0,
            Slot::Range(_) => 1,
            Slot::Lower(_) | Slot::Upper(_) => 2,
        }];
        let is_first = section.first.get_or_insert_with(|| vector.to_owned()) == vector;
        let number = self.names.add(vector);
        let is_repeat = slots.iter().any(|slot| self.setters.get(slot).is_some_and(|&setter| setter != number));
        if !is_first && (is_repeat || self.is_told) {
            section.repeat.get_or_insert_with(|| Later { line, vector: vector.to_owned() });
            return false;
        }
        if !is_first {
            section.addition.get_or_insert_with(|| Later { line, vector: vector.to_owned() });
        } else if is_repeat {
            // A later vector has come first with this value, and has been counted.
            section.repeat.get_or_insert_with(|| Later { line, vector: vector.to_owned() });
        }
        self.setters.extend(slots.iter().map(|&slot| (slot, number)));
        true
    }

    /// Records how the later vectors were taken. Fails if they are partly alternatives and partly additions.
    pub fn conclude(&self, input: &Input) -> Result<()> {
        let source = input.source();
        for section in &self.sections {
            match (&section.repeat, &section.addition) {
                (None, None) => {}
                (Some(Later { line, vector }), None) => {
                    let finding = format!(
                        "the vector `{}` does not count, as it is not the first of its section",
                        excerpt(vector)
                    );
                    source
                        .decide(Decision::new(Ground::Headed, finding).settled_by("assume", ASSUMPTION).on_line(*line));
                }
                (None, Some(Later { line, vector })) => {
                    let finding = format!("the vector `{}` counts, as no other sets its values", excerpt(vector));
                    source.decide(Decision::new(Ground::Forced, finding).on_line(*line));
                }
                (Some(repeat), Some(addition)) => {
                    let cause = format!(
                        "the vector `{}` sets a value that another has set, and on line {} `{}` sets a new one, so \
                        they are neither alternatives nor parts of one vector; give the lines that count one name",
                        excerpt(&repeat.vector),
                        addition.line,
                        excerpt(&addition.vector)
                    );
                    return Err(input.advise_assuming(
                        source.error_on_line(repeat.line, cause),
                        "only the first counts",
                        ASSUMPTION,
                    ));
                }
            }
        }
        Ok(())
    }
}
