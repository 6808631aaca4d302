//! An answer beside others: its alternatives, and the user's own baseline.

use std::collections::HashSet;

use serde_json::Value;

use super::Document;
use crate::api::description::{Figure, Listing};
use crate::api::erased::AnyInstance;
use crate::api::sheet::{Digits, titled};
use crate::{Cell, Column, Naming, Sheet, Shown, Wording};

/// Each takes a pass over the instance, so beyond this many the alternatives have only their objectives.
const MOST_DESCRIBED: usize = 100;

/// Some answers to one question or more, a row each.
pub(crate) struct Series {
    figures: Vec<Vec<Figure>>,
    choices: Vec<Option<Vec<String>>>,
}

fn only_in(own: &[String], other: &[String]) -> Cell {
    let other: HashSet<&String> = other.iter().collect();
    own.iter().filter(|name| !other.contains(name)).map(String::as_str).collect()
}

impl Series {
    pub fn new() -> Self {
        Self { figures: Vec::new(), choices: Vec::new() }
    }

    pub fn push(&mut self, instance: &dyn AnyInstance, answer: Option<&Value>, has_figures: bool) {
        let description = answer.filter(|_| has_figures).and_then(|answer| instance.description(answer, &[]));
        self.figures.push(description.map(|description| description.figures).unwrap_or_default());
        self.choices.push(answer.map(|answer| instance.report().choices(answer)));
    }

    pub fn figure(&self, row: usize, name: &str) -> Option<f64> {
        self.figures[row].iter().find(|figure| figure.name == name).map(|figure| figure.value)
    }

    /// One of each name, in the order in which they first come.
    fn kinds(&self) -> impl Iterator<Item = &Figure> {
        let mut seen = HashSet::new();
        self.figures.iter().flatten().filter(move |figure| seen.insert(&figure.name))
    }

    /// Adds a column for each figure but the objective. A terminal shows those that differ.
    pub fn with_figures(&self, sheet: Sheet, wording: &Wording) -> Sheet {
        self.kinds().filter(|kind| kind.name != wording.objective).fold(sheet, |sheet, kind| {
            let values = (0..self.figures.len()).map(|row| self.figure(row, &kind.name));
            let column = Column::measured(&kind.name, kind.unit.as_deref());
            let is_constant = values.clone().flatten().all(|value| value == kind.value);
            sheet.with_column(if is_constant { column.detail() } else { column }, values)
        })
    }

    /// Adds what each row chooses that the one `beside` it does not, and the other way round.
    pub fn with_changes(&self, sheet: Sheet, wording: &Wording, beside: impl Fn(usize) -> Option<usize>) -> Sheet {
        if self.choices.iter().flatten().all(Vec::is_empty) {
            return sheet;
        }
        let pair = |row: usize| self.choices[row].as_ref().zip(self.choices[beside(row)?].as_ref());
        let pairs = || (0..self.choices.len()).map(pair);
        let all =
            self.choices.iter().map(|own| own.as_ref().map(|own| own.iter().map(String::as_str).collect::<Cell>()));
        let names = |heading: &str| Column::names(heading, Naming::Choices);
        sheet
            .with_column(names("adds"), pairs().map(|pair| pair.map(|(own, other)| only_in(own, other))))
            .with_column(names("drops"), pairs().map(|pair| pair.map(|(own, other)| only_in(other, own))))
            .with_column(names(&format!("chosen {}", wording.choices[1])).detail(), all)
    }

    /// The last row before this one that has an answer.
    pub fn previous(&self, row: usize) -> Option<usize> {
        self.choices[..row].iter().rposition(Option::is_some)
    }
}

impl<'a> Document<'a> {
    fn add(&mut self, name: &'static str, title: &str, shown: Shown, make: impl Fn() -> Sheet + 'a) {
        if let Some(description) = &mut self.description {
            description.tables.push(Listing { name, title: title.to_owned(), shown, make: Box::new(make) });
        }
    }

    pub(super) fn add_alternatives(&mut self) {
        let (outcome, instance, wording) = (self.outcome, &*self.loaded.instance, self.wording.clone());
        if outcome.alternatives.is_empty() {
            return;
        }
        let (total, choice) = (1 + outcome.alternatives.len(), wording.choices[0].clone());
        self.add("alternatives", "alternatives, beside the first", Shown::Always, move || {
            let mut series = Series::new();
            for answer in outcome.solution.iter().chain(outcome.alternatives.iter().map(|other| &other.solution)) {
                series.push(instance, Some(answer), total <= MOST_DESCRIBED);
            }
            let objectives =
                outcome.objective.into_iter().chain(outcome.alternatives.iter().map(|other| other.objective));
            let objective = Column { unit: wording.unit.clone(), ..Column::from(&*wording.objective) };
            let sheet = Sheet::default().with_column("solution", 1..=total).with_column(objective, objectives);
            series.with_changes(series.with_figures(sheet, &wording), &wording, |_| Some(0))
        });
        if !outcome.occurrences.is_empty() {
            self.add("occurrences", &format!("how often each is in the {total} solutions"), Shown::Always, move || {
                Sheet::default()
                    .with_column(
                        Column::names(&choice, Naming::Choices),
                        outcome.occurrences.iter().map(|each| &*each.name),
                    )
                    .with_column("solutions", outcome.occurrences.iter().map(|each| each.count))
            });
        }
    }

    pub(super) fn add_baseline(&mut self) {
        let Some((baseline, answer)) = self.outcome.baseline.as_ref().zip(self.outcome.solution.as_ref()) else {
            return;
        };
        let (instance, wording) = (&*self.loaded.instance, &self.wording);
        let mut series = Series::new();
        series.push(instance, Some(&baseline.solution), true);
        series.push(instance, Some(answer), true);
        let objectives = [baseline.objective.or(series.figure(0, &wording.objective)), self.outcome.objective];
        let mut rows = vec![(titled(&wording.objective, wording.unit.as_deref()), objectives)];
        let others = series.kinds().filter(|kind| kind.name != wording.objective);
        rows.extend(
            others.map(|kind| {
                (titled(&kind.name, kind.unit.as_deref()), [0, 1].map(|row| series.figure(row, &kind.name)))
            }),
        );
        let amounts = |heading: &str| Column { digits: Digits::Few, ..heading.into() };
        let figures = Sheet::default()
            .with_column("figure", rows.iter().map(|row| &*row.0))
            .with_column(amounts("baseline"), rows.iter().map(|row| row.1[0]))
            .with_column(amounts("new plan"), rows.iter().map(|row| row.1[1]))
            .with_column(amounts("change"), rows.iter().map(|row| Some(row.1[1]? - row.1[0]?)));

        let [before, after] = [0, 1].map(|row| series.choices[row].clone().unwrap_or_default());
        let moves = [("added", only_in(&after, &before)), ("dropped", only_in(&before, &after))];
        let moves = moves.into_iter().flat_map(|(word, names)| match names {
            Cell::List(names) => names.into_iter().map(|name| (name, word)).collect(),
            _ => Vec::new(),
        });
        let (names, words): (Vec<Cell>, Vec<&str>) = moves.unzip();
        let moves = Sheet::default()
            .with_column(Column::names(&wording.choices[0], Naming::Choices), names)
            .with_column("change", words);
        let moved = format!("{} that change", wording.choices[1]);

        self.remarks.extend(baseline.fault.iter().map(|fault| format!("the baseline breaks a rule: {fault}")));
        self.add("baseline", "beside the baseline", Shown::Always, move || figures.clone());
        if !moves.rows.is_empty() {
            self.add("moves", &moved, Shown::Always, move || moves.clone());
        }
        if let Some((sentence, sheet)) = instance.report().compare(&baseline.solution, answer) {
            self.remarks.push(sentence);
            self.add("changes", "better and worse off", Shown::OnPage, move || sheet.clone());
        }
    }
}
