//! Saves a result in the form that a file's name asks for.

use std::path::Path;

use super::file;
use crate::{Error, Loaded, Outcome, Result};

/// The extensions that stand for a form of the solution. Any other gets the whole result as JSON.
const FORMS: [&str; 4] = ["csv", "svg", "geojson", "sol"];

impl Loaded {
    /// Fails if solutions of this instance cannot be saved under this name.
    pub fn check_output(&self, path: &Path) -> Result<()> {
        let form = file::extension(path);
        if FORMS.contains(&&*form) && !self.instance.renders().contains(&&*form) {
            let cause = format!("a solution of this instance has no {form} form; save it as .json");
            return Err(Error::in_file(path.display(), cause));
        }
        Ok(())
    }

    /// The solution as `csv`, `svg`, `geojson` or `sol`, if there is one and it has that form.
    pub fn render(&self, outcome: &Outcome, form: &str) -> Option<String> {
        let answer = outcome.solution.as_ref().filter(|_| self.instance.renders().contains(&form))?;
        match form {
            "csv" => Some(self.instance.sheet(answer)?.to_csv()),
            "svg" => Some(self.instance.drawing(answer)?.to_svg()),
            "geojson" => Some(self.instance.drawing(answer)?.to_geojson()),
            _ => self.instance.solution_text(answer),
        }
    }

    /// Saves the result, or a form of its solution. Returns false if that needs a solution and there is none.
    pub fn save(&self, outcome: &Outcome, path: &Path) -> Result<bool> {
        self.check_output(path)?;
        let form = file::extension(path);
        let text = if FORMS.contains(&&*form) { self.render(outcome, &form) } else { Some(outcome.to_json()) };
        text.map_or(Ok(false), |text| file::replace(path, text.as_bytes()).map(|()| true))
    }
}
