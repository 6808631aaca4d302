//! Saves a result in the form that a file's name asks for.

use std::path::Path;

use super::document::Document;
use super::file;
use crate::files::ledger::Ledger;
use crate::{Error, Loaded, Outcome, Result, Sheet};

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

/// The tables that a file's stem may ask for, the longest first: what follows any `_` or `.`, or a whole stem that
/// has one.
fn table_names(stem: &str) -> Vec<&str> {
    let endings: Vec<&str> = stem.match_indices(['_', '.']).map(|(at, _)| &stem[at + 1..]).collect();
    if endings.is_empty() { endings } else { [&[stem], &endings[..]].concat() }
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
            "csv" => Some(self.table(outcome, "solution")?.to_csv()),
            "svg" => Document::new(self, outcome).svg(),
            "geojson" => Some(Document::new(self, outcome).drawing()?.to_geojson()),
            _ => self.instance.report().solution_text(answer),
        }
    }

    /// The table `solution`, or [another](crate::Description::table), if there is a solution.
    pub fn table(&self, outcome: &Outcome, name: &str) -> Option<Sheet> {
        Document::new(self, outcome).table(name)
    }

    /// A result's report, but for its rows and its picture: the `question`, the `verdict`, the `headline` or the
    /// `reason`, any `remarks`, the `figures`, and the names of the `tables`.
    pub fn overview(&self, outcome: &Outcome) -> serde_json::Value {
        Document::new(self, outcome).overview()
    }

    /// What the user should hear about a file that was saved under this name.
    pub fn caveat(&self, outcome: &Outcome, path: &Path) -> Option<String> {
        let cause =
            "GeoJSON means longitude and latitude, and these coordinates are not; give the map their system yourself";
        let is_off = file::extension(path) == "geojson" && !Document::new(self, outcome).drawing()?.is_geographic();
        is_off.then(|| Error::in_file(path.display(), cause).to_string())
    }

    /// Saves the result, or a form of its solution. Returns false if that needs a solution and there is none.
    pub fn save(&self, outcome: &Outcome, path: &Path) -> Result<bool> {
        self.check_output(path)?;
        let form = file::extension(path);
        #[cfg(feature = "xlsx")]
        if form == "xlsx" {
            let bytes =
                workbook(&Document::new(self, outcome)).map_err(|error| Error::in_file(path.display(), error))?;
            return file::replace(path, &bytes).map(|()| true);
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let names = if ["csv", "dat", "txt"].contains(&&*form) { table_names(&stem) } else { Vec::new() };
        let text = match names.iter().find_map(|name| self.table(outcome, name)) {
            Some(table) => Some(table.to_csv()),
            None if FORMS.contains(&&*form) => self.render(outcome, &form),
            None if !names.is_empty() && outcome.solution.is_none() => None,
            None => Some(outcome.to_json()),
        };
        text.map_or(Ok(false), |text| file::replace(path, text.as_bytes()).map(|()| true))
    }
}

/// The solution comes first, as that is the sheet which other programs read. With none, it has only the reason.
#[cfg(feature = "xlsx")]
fn workbook(document: &Document) -> Result<Vec<u8>, rust_xlsxwriter::XlsxError> {
    let tables = document.listings().iter().map(|listing| (listing.name, document.sheet(listing)));
    let mut sheets: Vec<(&str, Sheet)> =
        tables.map(|(name, sheet)| (if name == "solution" { "Solution" } else { name }, sheet)).collect();
    sheets.insert(sheets.len().min(1), ("Result", document.facts()));
    super::xlsx::workbook(&sheets)
}
