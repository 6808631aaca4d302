//! The one report of a result, from which every output is drawn: the instance's own description of the answer, with
//! the alternatives and the baseline beside it.

pub(crate) mod comparisons;

use serde_json::{Value, json};

use crate::api::description::{Figure, Listing, with_unit};
use crate::api::text::{figure, percent};
use crate::{Cell, Description, Drawing, Loaded, Naming, Outcome, Sheet, Shown, Status, Wording};

pub(crate) struct Document<'a> {
    loaded: &'a Loaded,
    pub outcome: &'a Outcome,
    pub wording: Wording,
    description: Option<Description<'a>>,
    /// Sentences that follow the headline.
    pub remarks: Vec<String>,
}

/// How far a run got, in one line.
pub(crate) fn verdict(outcome: &Outcome, measure: &str, unit: Option<&str>) -> String {
    let amount = |value: Option<f64>| with_unit(figure(value), unit.filter(|_| value.is_some()));
    let detail = reason(outcome).unwrap_or_else(|| {
        let (objective, bound, gap) = (amount(outcome.objective), amount(outcome.bound), percent(outcome.gap));
        format!(
            "{measure} {objective}, bound {bound}, gap {gap}; found at {:.2} s",
            outcome.seconds_to_best.unwrap_or(0.0)
        )
    });
    let bound = (outcome.status == Status::Unknown).then(|| format!("; bound {}", amount(outcome.bound)));
    let certified = outcome.certified_bound.map(|bound| format!("; certified bound {}", amount(Some(bound))));
    let bounds: String = bound.into_iter().chain(certified).collect();
    format!("{}: {detail}{bounds} (ran {:.2} s)", outcome.status, outcome.seconds)
}

/// Why there is no solution, if there is none.
pub(crate) fn reason(outcome: &Outcome) -> Option<String> {
    match outcome.status {
        Status::Optimal | Status::Feasible => None,
        Status::Infeasible | Status::Unbounded => Some(outcome.reason.clone().unwrap_or_default()),
        Status::Unknown => Some("no solution found and none ruled out".to_owned()),
    }
}

impl<'a> Document<'a> {
    pub fn new(loaded: &'a Loaded, outcome: &'a Outcome) -> Self {
        let others: Vec<&Value> = outcome.alternatives.iter().map(|other| &other.solution).collect();
        let description = outcome.solution.as_ref().and_then(|answer| loaded.instance.description(answer, &others));
        let mut own = Self { loaded, outcome, wording: loaded.instance.wording(), description, remarks: Vec::new() };
        own.add_baseline();
        own.add_alternatives();
        own
    }

    pub fn verdict(&self) -> String {
        verdict(self.outcome, &self.wording.objective, self.wording.unit.as_deref())
    }

    pub fn headline(&self) -> Option<&str> {
        self.description.as_ref().map(|description| &*description.headline)
    }

    /// Those beside the objective.
    pub fn figures(&self) -> impl Iterator<Item = &Figure> {
        let all = self.description.iter().flat_map(|description| &description.figures);
        all.filter(|figure| figure.name != self.wording.objective)
    }

    pub fn listings(&self) -> &[Listing<'a>] {
        self.description.as_ref().map_or(&[], |description| &description.tables)
    }

    pub fn table(&self, name: &str) -> Option<Sheet> {
        self.listings().iter().find(|listing| listing.name == name).map(|listing| self.sheet(listing))
    }

    pub fn sheet(&self, listing: &Listing) -> Sheet {
        let mut sheet = (listing.make)();
        for row in &mut sheet.rows {
            for (cell, column) in row.iter_mut().zip(&sheet.columns) {
                if let Some(naming) = column.naming {
                    self.rename(cell, naming);
                }
            }
        }
        sheet
    }

    /// The tables that people are shown, with the words for them. One of what is left out needs a row.
    pub fn shown_tables(&self, is_wanted: impl Fn(Shown) -> bool) -> impl Iterator<Item = (&Listing<'a>, Sheet)> {
        let wanted = self.listings().iter().filter(move |listing| is_wanted(listing.shown));
        let sheets = wanted.map(|listing| (listing, self.sheet(listing)));
        sheets.filter(|(listing, sheet)| listing.shown != Shown::LeftOut || !sheet.rows.is_empty())
    }

    pub fn drawing(&self) -> Option<Drawing> {
        let mut drawing = self.description.as_ref()?.drawing.as_ref()?()?;
        for mark in &mut drawing.marks {
            self.rename(&mut mark.name, mark.naming);
            if let Some(site) = &mut mark.served_by {
                self.rename(site, Naming::Choices);
            }
        }
        Some(drawing)
    }

    pub fn svg(&self) -> Option<String> {
        Some(self.drawing()?.to_svg(&self.wording.question, self.headline()?))
    }

    /// Puts the user's aliases in place of positions.
    fn rename(&self, cell: &mut Cell, naming: Naming) {
        let aliases = &self.loaded.aliases[naming as usize];
        if aliases.is_empty() {
            return;
        } else if let Cell::List(names) = cell {
            return names.iter_mut().for_each(|name| self.rename(name, naming));
        }
        if let Some(alias) = cell.to_string().parse::<usize>().ok().and_then(|place| aliases.get(place.checked_sub(1)?))
        {
            *cell = Cell::Text(alias.clone());
        }
    }

    /// All but the tables' rows and the drawing.
    pub fn overview(&self) -> Value {
        let shown = |own: &Figure| json!({ "name": own.name, "value": own.value, "unit": own.unit, "shown": (!own.is_in_headline).then(|| own.shown()) });
        let named = |listing: &Listing| json!({ "name": listing.name, "title": listing.title, "shown": listing.shown });
        json!({
            "question": self.wording.question,
            "objective": self.wording.objective,
            "unit": self.wording.unit,
            "verdict": self.verdict(),
            "reason": reason(self.outcome),
            "headline": self.headline(),
            "remarks": self.remarks,
            "figures": self.figures().map(shown).collect::<Value>(),
            "tables": self.listings().iter().map(named).collect::<Value>(),
        })
    }

    /// What the run came to, as a table of two columns.
    #[cfg(feature = "xlsx")]
    pub fn facts(&self) -> Sheet {
        use crate::api::sheet::titled;

        let Self { outcome, wording, .. } = self;
        let words = [
            ("question", Some(wording.question.clone())),
            ("answer", self.headline().map(str::to_owned)),
            ("reason", reason(outcome)),
            ("problem", Some(outcome.problem.clone())),
            ("status", Some(outcome.status.to_string())),
            ("measure", Some(titled(&wording.objective, wording.unit.as_deref()))),
        ];
        let numbers = [
            ("objective", outcome.objective),
            ("bound", outcome.bound),
            ("gap", outcome.gap),
            ("seconds", Some(outcome.seconds)),
        ];
        let mut rows: Vec<Vec<Cell>> = Vec::new();
        rows.extend(words.into_iter().filter_map(|(name, text)| Some(vec![name.into(), text?.into()])));
        rows.extend(numbers.into_iter().filter_map(|(name, number)| Some(vec![name.into(), number?.into()])));
        rows.extend(self.figures().map(|own| vec![titled(&own.name, own.unit.as_deref()).into(), own.value.into()]));
        for (name, texts) in
            [("remark", &self.remarks), ("warning", &outcome.warnings), ("assumption", &outcome.assumptions)]
        {
            rows.extend(texts.iter().map(|text| vec![name.into(), text.as_str().into()]));
        }
        Sheet::new(&["name", "value"], rows)
    }
}
