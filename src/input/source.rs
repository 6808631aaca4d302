//! A file as clean text.

use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use super::decode::decode;
use super::decompress::{MOST_BYTES, decompress};
use crate::{Error, Result};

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
}

impl Source {
    /// Reads a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let (name, bytes) = read_bytes(path.as_ref())?;
        Self::from_bytes(name, bytes)
    }

    /// For files that the product wrote itself, which may be very repetitive.
    pub(crate) fn open_trusting_ratio(path: &Path) -> Result<Self> {
        let (name, bytes) = read_bytes(path)?;
        Self::unpack(name, bytes, false)
    }

    /// Takes the bytes of a file that errors will call `name`.
    pub fn from_bytes(name: impl Display, bytes: Vec<u8>) -> Result<Self> {
        Self::unpack(name.to_string(), bytes, true)
    }

    /// Takes text that is already clean.
    pub fn from_text(name: impl Display, text: impl Into<String>) -> Self {
        Self { name: name.to_string(), text: text.into(), guessed_encoding: None }
    }

    fn unpack(name: String, bytes: Vec<u8>, limit_ratio: bool) -> Result<Self> {
        let (text, guessed_encoding) =
            decompress(bytes, limit_ratio).and_then(decode).map_err(|cause| Error::in_file(&name, cause))?;
        Ok(Self { name, text, guessed_encoding })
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

fn read_bytes(path: &Path) -> Result<(String, Vec<u8>)> {
    let from_stdin = path == Path::new("-");
    let name = if from_stdin { "standard input".to_owned() } else { path.display().to_string() };
    let too_large = || Error::in_file(&name, format!("the file is larger than the limit of {} GiB", MOST_BYTES >> 30));
    let size = if from_stdin { 0 } else { std::fs::metadata(path).map_or(0, |file| file.len()) };
    if size > MOST_BYTES as u64 {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    let read = match from_stdin {
        true => std::io::stdin().lock().take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes),
        false => std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes)),
    };
    match read {
        Err(error) => Err(Error::in_file(&name, format!("cannot read it: {error}"))),
        Ok(size) if size > MOST_BYTES => Err(too_large()),
        Ok(_) => Ok((name, bytes)),
    }
}
