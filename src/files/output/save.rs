//! Saves a result in the form that a file's name asks for.

use std::path::Path;

use super::file;
use crate::files::ledger::Ledger;
use crate::{Error, Loaded, Outcome, Result};

/// The extensions that stand for a form of the solution. One that is not well known gets the whole result as JSON.
const FORMS: [&str; 4] = ["csv", "svg", "geojson", "sol"];

/// Endings that promise a format which is not written. JSON under such a name would only puzzle.
const UNWRITTEN: &str = "bmp dbf doc docx eps feather gif gml gpkg gpx gz htm html jpeg jpg kml kmz lp md mps ods parquet pdf pickle \
    pkl png pptx shp sqlite tif tiff tsv webp xls xlsx xml xz yaml yml zip";

/// Fails if a file's ending is a well-known one that is not among these.
pub(crate) fn check_ending(path: &Path, written: &[&str]) -> Result<()> {
    let ending = file::extension(path);
    let is_known = UNWRITTEN.split_whitespace().chain(FORMS).any(|known| known == ending);
    if is_known && !written.contains(&&*ending) {
        let cause = format!("a .{ending} file is not written here; choose from .json, .{}", written.join(", ."));
        return Err(Error::in_file(path.display(), cause.trim_end_matches(", .")));
    }
    Ok(())
}

/// What a run came to, as a table of two columns.
#[cfg(feature = "xlsx")]
fn figures(outcome: &Outcome) -> crate::Sheet {
    use crate::Cell::{Number, Text};

    let words = [("problem", outcome.problem.clone()), ("status", outcome.status.to_string())];
    let numbers = [
        ("objective", outcome.objective),
        ("bound", outcome.bound),
        ("gap", outcome.gap),
        ("seconds", Some(outcome.seconds)),
    ];
    let numbers = numbers.into_iter().filter_map(|(name, value)| Some((name, Number(value?))));
    let warnings = outcome.warnings.iter().map(|warning| ("warning", Text(warning.clone())));
    let rows = words.map(|(name, text)| (name, Text(text))).into_iter().chain(numbers).chain(warnings);
    crate::Sheet::new(&["name", "value"], rows.map(|(name, value)| vec![Text(name.to_owned()), value]))
}

impl Loaded {
    /// Fails if solutions of this instance cannot be saved under this name, or if it was read from there.
    pub fn check_output(&self, path: &Path) -> Result<()> {
        let mut ledger = Ledger::default();
        ledger.read(&self.files)?;
        ledger.write([path])?;
        let form = file::extension(path);
        let mut forms = self.instance.report().renders().to_vec();
        if FORMS.contains(&&*form) && !forms.contains(&&*form) {
            let cause = format!("a solution of this instance has no {form} form; save it as .json");
            return Err(Error::in_file(path.display(), cause));
        }
        if cfg!(feature = "xlsx") && forms.contains(&"csv") {
            forms.push("xlsx");
        }
        check_ending(path, &forms)
    }

    /// The solution as `csv`, `svg`, `geojson` or `sol`, if there is one and it has that form.
    pub fn render(&self, outcome: &Outcome, form: &str) -> Option<String> {
        let answer = outcome.solution.as_ref().filter(|_| self.instance.report().renders().contains(&form))?;
        match form {
            "csv" => Some(self.instance.report().sheet(answer)?.to_csv()),
            "svg" => Some(self.instance.report().drawing(answer)?.to_svg()),
            "geojson" => Some(self.instance.report().drawing(answer)?.to_geojson()),
            _ => self.instance.report().solution_text(answer),
        }
    }

    /// The table `solution`, or one of the instance's [further tables](crate::Report::table), if there is a solution.
    pub fn table(&self, outcome: &Outcome, name: &str) -> Option<crate::Sheet> {
        if name == "solution" {
            return self.instance.report().sheet(outcome.solution.as_ref()?);
        }
        let answers: Vec<_> =
            outcome.solution.iter().chain(outcome.alternatives.iter().map(|other| &other.solution)).cloned().collect();
        self.instance.report().table_names().contains(&name).then(|| self.instance.report().table(name, &answers))?
    }

    /// What the user should hear about a file that was saved under this name.
    pub fn caveat(&self, outcome: &Outcome, path: &Path) -> Option<String> {
        let answer = outcome.solution.as_ref().filter(|_| file::extension(path) == "geojson")?;
        let cause =
            "GeoJSON means longitude and latitude, and these coordinates are not; give the map their system yourself";
        (!self.instance.report().drawing(answer)?.geographic).then(|| Error::in_file(path.display(), cause).to_string())
    }

    /// Saves the result, or a form of its solution. Returns false if that needs a solution and there is none.
    pub fn save(&self, outcome: &Outcome, path: &Path) -> Result<bool> {
        self.check_output(path)?;
        let form = file::extension(path);
        #[cfg(feature = "xlsx")]
        if form == "xlsx" {
            let Some(sheet) = outcome.solution.as_ref().and_then(|answer| self.instance.report().sheet(answer)) else {
                return Ok(false);
            };
            let figures = figures(outcome);
            let further: Vec<_> = self
                .instance
                .report()
                .table_names()
                .iter()
                .filter_map(|&name| Some((name, self.table(outcome, name)?)))
                .collect();
            let further = further.iter().map(|(name, table)| (*name, table));
            let bytes = super::xlsx::workbook(
                &[("Solution", &sheet), ("Result", &figures)].into_iter().chain(further).collect::<Vec<_>>(),
            );
            return file::replace(path, &bytes.map_err(|error| Error::in_file(path.display(), error))?).map(|()| true);
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let is_named = |name: &&&str| {
            stem.rsplit_once(['_', '.']).is_some_and(|(_, last)| last == **name)
                && ["csv", "dat", "txt"].contains(&&*form)
        };
        let text = match self.instance.report().table_names().iter().find(is_named) {
            Some(name) => self.table(outcome, name).map(|table| table.to_csv()),
            None if FORMS.contains(&&*form) => self.render(outcome, &form),
            None => Some(outcome.to_json()),
        };
        text.map_or(Ok(false), |text| file::replace(path, text.as_bytes()).map(|()| true))
    }
}
