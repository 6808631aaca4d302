//! A file as clean text.

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;
use tokio_util::sync::CancellationToken;

use super::bundle::Bundle;
use super::doubt::Doubt;
use super::reading::Decision;
use crate::{Cell, Error, Result};

/// What readers have had to say about a file and its side files.
#[derive(Debug, Default, Clone)]
pub(crate) struct Remarks {
    pub warnings: Vec<String>,
    /// How it was understood, such as which column played which part.
    pub notes: Vec<String>,
    /// The user's own word for each of some things.
    pub words: Vec<(&'static str, String)>,
    pub decisions: Vec<Decision>,
    pub doubts: Vec<Doubt>,
    /// What `--assume` says.
    pub assumed: Vec<String>,
    pub sheets: Vec<OpenedSheet>,
    /// How much text the main file and the side files hold.
    pub bytes: usize,
    /// Whether the reading only tries out a meaning, and whether it was ended before long work.
    pub is_trial: bool,
    pub is_cut_short: bool,
    /// Each stays here, and fails the reading, unless its column turns out not to matter.
    pub bad_cells: Vec<BadCell>,
    /// The headings of every table that was read.
    pub headers: Vec<Vec<String>>,
    /// Every file that was opened.
    pub files: Vec<PathBuf>,
    pub stop: CancellationToken,
}

/// A workbook's sheet that was read.
#[derive(Debug, Clone)]
pub(crate) struct OpenedSheet {
    pub file: String,
    pub title: String,
    /// If it was not asked for: the other sheets that hold tables.
    pub rivals: Vec<String>,
}

/// A workbook's cell that has no value.
#[derive(Debug, Clone)]
pub(crate) struct BadCell {
    pub column: usize,
    pub error: Error,
}

/// The text of a file: decompressed, in UTF-8, with `\n` for every line break.
///
/// ```
/// let source = ateam::input::Source::from_bytes("a.csv", b"caf\xe9\r\n".to_vec())?;
/// assert_eq!(source.text(), "café\n");
/// # Ok::<(), ateam::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    text: Arc<String>,
    /// If it was made of cells: the line of each row. Its text is then CSV in which only numbers are bare.
    pub(crate) row_lines: Option<Arc<[usize]>>,
    /// The lines of a workbook's hidden rows, in rising order.
    pub(crate) hidden_lines: Arc<[usize]>,
    pub(crate) guessed_encoding: Option<&'static str>,
    pub(crate) bundle: Option<Bundle>,
    pub(crate) remarks: Arc<Mutex<Remarks>>,
}

impl Source {
    /// Takes text that is already clean.
    pub fn from_text(name: impl Display, text: impl Into<String>) -> Self {
        let text = Arc::new(text.into());
        let remarks = Arc::new(Mutex::new(Remarks { bytes: text.len(), ..Remarks::default() }));
        Self {
            name: name.to_string(),
            text,
            row_lines: None,
            hidden_lines: Arc::default(),
            guessed_encoding: None,
            bundle: None,
            remarks,
        }
    }

    /// A table whose cells have types, so that no number is ever parsed as text. Each row comes with
    /// the line that errors are to name.
    pub fn from_rows(name: impl Display, rows: impl IntoIterator<Item = (usize, Vec<Cell>)>) -> Self {
        let mut text = String::new();
        let mut lines = Vec::new();
        for (line, cells) in rows {
            for cell in cells {
                match cell {
                    Cell::Text(words) if words.is_empty() => {}
                    Cell::Text(words) => {
                        text += &format!("\"{}\"", words.replace('"', "\"\"").replace(['\r', '\0'], ""))
                    }
                    Cell::Number(number) => text += &number.to_string(),
                    Cell::List(_) => text += &format!("\"{}\"", cell.to_string().replace('"', "\"\"")),
                }
                text.push(',');
            }
            text.push('\n');
            lines.push(line);
        }
        Self { row_lines: Some(lines.into()), ..Self::from_text(name, text) }
    }

    /// Whether it was made of cells, as a workbook is, and so can only be a table.
    pub fn is_table(&self) -> bool {
        self.row_lines.is_some()
    }

    /// Records a decision about this file.
    pub fn decide(&self, mut decision: Decision) {
        if decision.file.is_empty() {
            decision.file.clone_from(&self.name);
        }
        let decisions = &mut self.remarks.lock().decisions;
        if !decisions.iter().any(|earlier| earlier.file == decision.file && earlier.finding == decision.finding) {
            decisions.push(decision);
        }
    }

    /// Records a doubt about this file. Unless an option tells one of its meanings, the file will be refused.
    pub fn ask(&self, mut doubt: Doubt) {
        if doubt.file.is_empty() {
            doubt.file.clone_from(&self.name);
        }
        let doubts = &mut self.remarks.lock().doubts;
        if !doubts.contains(&doubt) {
            doubts.push(doubt);
        }
    }

    /// Whether `--assume NAME` is given to the reading that this file is part of.
    pub fn assumes(&self, name: &str) -> bool {
        self.remarks.lock().assumed.iter().any(|given| given == name)
    }

    /// Says that the file has these headings, or names of attributes, for options to refer to.
    pub fn has_headings<'a>(&self, headings: impl IntoIterator<Item = &'a str>) {
        self.remarks.lock().headers.push(headings.into_iter().map(str::to_owned).collect());
    }

    /// Fails once nobody waits for the reading any more. A long loop calls it now and then.
    pub fn check_stop(&self) -> Result<()> {
        match self.remarks.lock().stop.is_cancelled() {
            true => Err(self.error("the reading was stopped")),
            false => Ok(()),
        }
    }

    /// Records something odd that leaves the question clear. It goes into the result's `warnings`.
    pub fn warn(&self, warning: &Error) {
        let warnings = &mut self.remarks.lock().warnings;
        let warning = warning.to_string();
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Records how the file was understood, for the line that says what was read.
    pub fn note(&self, note: impl Display) {
        self.remarks.lock().notes.push(note.to_string());
    }

    /// Records the user's own word for something, such as `duty` for a set, so that reports can use it.
    pub fn calls(&self, thing: &'static str, word: &str) {
        self.remarks.lock().words.push((thing, word.to_owned()));
    }

    /// The first word that this file or one of its side files has for something.
    pub fn word_for(&self, thing: &str) -> Option<String> {
        self.remarks.lock().words.iter().find(|word| word.0 == thing).map(|word| word.1.clone())
    }

    /// The warnings so far.
    pub fn warnings(&self) -> Vec<String> {
        self.remarks.lock().warnings.clone()
    }

    /// What errors call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line, from 1, that holds a byte offset of the text.
    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.text.as_bytes()[..offset.min(self.text.len())].iter().filter(|&&byte| byte == b'\n').count()
    }

    /// An error about the whole file.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::in_file(&self.name, cause)
    }

    /// An error about the line that holds a byte offset.
    pub fn error_at(&self, offset: usize, cause: impl Display) -> Error {
        self.error_on_line(self.line_at(offset), cause)
    }

    /// An error about a line, counted from 1.
    pub fn error_on_line(&self, line: usize, cause: impl Display) -> Error {
        Error::at_line(&self.name, line, cause)
    }
}
