//! A file as clean text.

use std::fmt::Display;
use std::sync::Arc;

use parking_lot::Mutex;

use crate::Error;

/// What readers have had to say about a file and its side files.
#[derive(Debug, Default)]
pub(crate) struct Remarks {
    pub warnings: Vec<String>,
    /// How it was understood, such as which column played which part.
    pub notes: Vec<String>,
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
    text: String,
    pub(crate) guessed_encoding: Option<&'static str>,
    pub(crate) remarks: Arc<Mutex<Remarks>>,
}

impl Source {
    /// Takes text that is already clean.
    pub fn from_text(name: impl Display, text: impl Into<String>) -> Self {
        Self { name: name.to_string(), text: text.into(), guessed_encoding: None, remarks: Arc::default() }
    }

    /// Records something that may have been misread. It goes into the result's `warnings`.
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
