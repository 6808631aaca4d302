//! Every output of a result must tell the same answer.

use serde_json::json;

use super::results::STEPS;
use super::{Checked, Trial, ensure};
use crate::api::text::markup;
use crate::files::output::document::{Document, reason};
use crate::input::{Source, Table};
use crate::{Cell, Control, Outcome, Sheet};

/// A figure is rounded to seven digits.
const ROUNDING: f64 = 1e-6;

/// The rows of a saved table, as text.
fn rows_in(source: &Source) -> Checked<Vec<Vec<String>>> {
    let table = Table::read(source, |_| true)?;
    let width = table.header().map_or(0, |header| header.width());
    let rows = table.header().into_iter().chain(table.rows());
    Ok(rows.map(|row| (0..width).map(|column| row.cell(column).to_owned()).collect()).collect())
}

fn rows_of(sheet: &Sheet) -> Vec<Vec<String>> {
    [sheet.header()].into_iter().chain(sheet.rows.iter().map(|row| row.iter().map(Cell::to_string).collect())).collect()
}

/// Whether each choice is a row's first cell, or else one column of a run of rows with the same first cell.
fn lists(sheet: &Sheet, choices: &[String]) -> bool {
    let rows = &rows_of(sheet)[1..];
    let runs = |column: usize| {
        let joined =
            move |run: &[Vec<String>]| Vec::from_iter(run.iter().map(|row| &*row[column])).join(Cell::SEPARATOR);
        rows.chunk_by(|one, next| one[0] == next[0]).map(joined)
    };
    rows.iter().map(|row| &row[0]).eq(choices)
        || (1..sheet.header().len()).any(|column| Vec::from_iter(runs(column)) == choices)
}

impl Trial<'_> {
    pub(super) fn check_outputs(&self) -> Checked {
        let run = self.solver().max_steps(STEPS).solutions(2).min_difference(0.0).start()?;
        let control = run.control();
        let outcome = run.wait()?;
        let document = Document::new(&self.loaded, &outcome);
        self.check_front_ends(&document, &control)?;
        self.check_files(&document)?;
        if document.headline().is_none() {
            return Ok(());
        }
        self.check_description(&document)?;

        let unpacked = self.registry.unpack(&self.loaded.to_bytes()?)?;
        let again = Document::new(&unpacked, &outcome);
        let all = |document: &Document| {
            json!([
                document.overview(),
                document.listings().iter().map(|listing| document.sheet(listing)).collect::<Vec<_>>()
            ])
        };
        ensure(all(&again) == all(&document), || {
            "it is told otherwise once packed; implement `Instance::annex`".to_owned()
        })?;
        self.check_baseline(&outcome)
    }

    /// The description against the result itself.
    fn check_description(&self, document: &Document) -> Checked {
        let Document { outcome, wording, .. } = document;
        let (answer, objective) = outcome.solution.as_ref().zip(outcome.objective).ok_or("there is no solution")?;
        let figures = self.loaded.instance.description(answer, &[]).map(|description| description.figures);
        if let Some(own) = figures.into_iter().flatten().find(|figure| figure.name == wording.objective) {
            let agrees = (own.value - objective).abs() <= ROUNDING * objective.abs();
            ensure(agrees, || format!("the figure `{}` is {}, and the objective {objective}", own.name, own.value))?;
        }
        let solution = document.table("solution").ok_or("there is no table `solution`")?;
        let chosen = self.loaded.instance.report().choices(answer);
        ensure(chosen.is_empty() || lists(&solution, &chosen), || {
            "the table `solution` does not list the choices".to_owned()
        })?;
        // The count of what is left out is part of many answers' JSON.
        if let Some((table, stated)) = document.table("uncovered").zip(answer["uncovered"].as_array()) {
            ensure(table.rows.len() == stated.len(), || {
                format!("{} are uncovered, and {} are listed", stated.len(), table.rows.len())
            })?;
        }
        Ok(())
    }

    fn check_files(&self, document: &Document) -> Checked {
        let saved = |name: &str| -> Checked<String> {
            ensure(self.loaded.save(document.outcome, &self.path(name))?, || format!("{name} is not saved"))?;
            Ok(self.path(name).display().to_string())
        };
        let renders = self.loaded.instance.report().renders();
        let book = (cfg!(feature = "xlsx") && renders.contains(&"csv")).then(|| saved("plan.xlsx")).transpose()?;
        for listing in document.listings() {
            let rows = rows_of(&document.sheet(listing));
            let files = book.iter().map(|book| format!("{book}#{}", listing.name));
            for file in files.chain([saved(&format!("plan_{}.csv", listing.name))?]) {
                let read = rows_in(&Source::open(&file)?)?;
                ensure(read == rows, || format!("{file} has {read:?}, and the table {rows:?}"))?;
            }
        }
        let said = document.headline().map(str::to_owned).or(reason(document.outcome));
        if let Some((book, said)) = book.zip(said) {
            let facts = rows_in(&Source::open(format!("{book}#Result"))?)?.concat();
            ensure(facts.contains(&said), || format!("the workbook does not say `{said}`"))?;
        }
        if let Some(svg) = self.loaded.render(document.outcome, "svg") {
            let has = |class: &str| svg.contains(&format!(r#"class="{class}""#));
            let has_title = svg.contains(&*markup(&document.wording.question)) && has("answer");
            ensure(has_title && (has("scale") || has("axis")) && has("key"), || {
                "the picture lacks its title, its scale or its key".to_owned()
            })?;
        }
        Ok(())
    }

    /// The terminal and the page.
    #[cfg(feature = "command")]
    fn check_front_ends(&self, document: &Document, control: &Control) -> Checked {
        let view = crate::frontends::watch::View::new("sample");
        view.finish(document.outcome);
        let (terminal, page) = (self.loaded.summary(document.outcome), view.report(control));
        for said in document.headline().map(str::to_owned).into_iter().chain(reason(document.outcome)) {
            let is_on_page = page.contains(&json!(said).to_string().replace('<', "\\u003c"));
            ensure(terminal.contains(&said) && is_on_page, || {
                format!("the terminal or the page does not say `{said}`")
            })?;
        }
        for (listing, sheet) in document.shown_tables(|shown| shown != crate::Shown::Never) {
            let rows = json!(sheet.shown(usize::MAX).collect::<Vec<_>>()).to_string().replace('<', "\\u003c");
            ensure(page.contains(&rows), || format!("the page lacks the table `{}`", listing.name))?;
        }
        Ok(())
    }

    #[cfg(not(feature = "command"))]
    fn check_front_ends(&self, _: &Document, _: &Control) -> Checked {
        Ok(())
    }

    /// Its own table, as a baseline, costs the same and leaves nobody better or worse off.
    fn check_baseline(&self, outcome: &Outcome) -> Checked {
        let Some(table) = self.loaded.render(outcome, "csv") else { return Ok(()) };
        let baseline = self.loaded.baseline(&Source::from_bytes("plan.csv", table.into_bytes())?)?;
        ensure(baseline.objective == outcome.objective, || format!("its own table is priced as {baseline:?}"))?;
        let compared = Outcome { baseline: Some(baseline), ..outcome.clone() };
        let document = Document::new(&self.loaded, &compared);
        let changes =
            ["moves", "changes"].into_iter().filter_map(|name| document.table(name)).flat_map(|table| table.rows);
        ensure(changes.count() == 0, || "it differs from its own table".to_owned())
    }
}
