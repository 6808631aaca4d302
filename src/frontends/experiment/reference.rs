//! The table of best known objectives.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::input::{Source, Table, excerpt};

/// One for each file, from a table `file,best_known`. A row is a file's if the one's path ends with the other's.
pub fn targets(path: &Path, files: &[PathBuf]) -> Result<Vec<f64>> {
    let source = Source::open(path)?;
    let table = Table::read(&source, |row| row.find(&["best_known"]).is_some())?;
    let columns = table.header().and_then(|header| Some((header.find(&["file"])?, header.find(&["best_known"])?)));
    let (names, values) = columns.ok_or_else(|| source.error("expected a header with `file` and `best_known`"))?;
    let values = table.numbers(values)?;
    let target = |file: &PathBuf| {
        let is_meant = |name: &str| !name.is_empty() && (file.ends_with(name) || Path::new(name).ends_with(file));
        let mut found = table.rows().iter().zip(&values).filter(|(row, _)| is_meant(row.cell(names)));
        let name = excerpt(&file.display().to_string());
        let (row, value) = found.next().ok_or_else(|| source.error(format!("no row is for `{name}`")))?;
        match found.find(|(_, other)| *other != value) {
            Some((other, _)) => Err(table.error(other, format!("line {} has another value for `{name}`", row.line()))),
            None => value.ok_or_else(|| table.error(row, format!("`{name}` has no best known value"))),
        }
    };
    files.iter().map(target).collect()
}
