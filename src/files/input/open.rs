//! From a path or bytes to clean text.

use std::fmt::Display;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;

use super::decode::decode;
use super::decompress::{MOST_BYTES, decompress};
use super::{Decision, Input, Source, excerpt, workbook};
use crate::api::input::STANDARD_INPUT;
use crate::{Error, ErrorKind, Result};

impl Source {
    /// Reads a file, or standard input for `-`. Of a workbook it takes the first sheet with data,
    /// unless the path ends as `book.xlsx#Sites` does.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_as(path, None, None)
    }

    /// Like [`open`](Self::open), with a workbook's sheet chosen by its name or its number from 1, and with the
    /// name of the encoding that the text has if it is not in UTF-8.
    pub fn open_as(path: impl AsRef<Path>, sheet: Option<&str>, encoding: Option<&str>) -> Result<Self> {
        let known = |name: &str| {
            let cause = || format!("unknown encoding `{}`; name one such as windows-1250 or shift_jis", excerpt(name));
            Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| Error::new(cause()))
        };
        let encoding = encoding.map(known).transpose()?;
        let (path, own_sheet) = split_sheet(path.as_ref());
        let (name, bytes) = read_bytes(path)?;
        let source = Self::unpack(name, bytes, true, own_sheet.or(sheet), encoding)?;
        // A program may change its folder before it saves anything.
        let absolute = std::path::absolute(path).ok().filter(|_| path != Path::new("-"));
        source.remarks.lock().files.push(absolute.unwrap_or_else(|| path.to_owned()));
        Ok(source)
    }

    /// For files that the product wrote itself, which may be very repetitive.
    pub(crate) fn open_trusting_ratio(path: &Path) -> Result<Self> {
        let (name, bytes) = read_bytes(path)?;
        Self::unpack(name, bytes, false, None, None)
    }

    /// Takes the bytes of a file that errors will call `name`.
    pub fn from_bytes(name: impl Display, bytes: Vec<u8>) -> Result<Self> {
        Self::unpack(name.to_string(), bytes, true, None, None)
    }

    fn unpack(
        name: String,
        bytes: Vec<u8>,
        limit_ratio: bool,
        sheet: Option<&str>,
        encoding: Option<&'static Encoding>,
    ) -> Result<Self> {
        let in_file = |cause: String| Error::in_file(&name, cause);
        let bytes = decompress(bytes, limit_ratio).map_err(in_file)?;
        if workbook::is_workbook(&bytes) {
            return workbook::read(&name, &bytes, sheet);
        } else if sheet.is_some() {
            return Err(in_file("a sheet is named, and this is no workbook".to_owned()));
        }
        let (text, guessed_encoding) = decode(bytes, encoding).map_err(in_file)?;
        let mut source = Self::from_text(name, text);
        source.guessed_encoding = guessed_encoding;
        if let Some(encoding) = guessed_encoding {
            let decision = Decision::assumed("encoding", format!("the text is in {encoding}, as it is not UTF-8"));
            source.decide(decision.otherwise("name its encoding with --encoding, or save it as UTF-8"));
        }
        Ok(source)
    }
}

impl Input {
    /// The file that an option names. What is said about it is heard with the main file's warnings.
    pub fn side_file(&self, option: &str) -> Result<Source> {
        match self.attached.get(option) {
            Some(source) => Ok(self.adopt(source.clone())),
            None => self.open(self.required(option)?),
        }
    }

    /// Likewise for a file that the main one leads to.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Source> {
        Source::open_as(path, None, self.option("encoding")).map(|source| self.adopt(source))
    }

    /// Makes another file's warnings part of this input's.
    pub fn adopt(&self, mut source: Source) -> Source {
        let own = &self.source().remarks;
        if !Arc::ptr_eq(own, &source.remarks) {
            let earlier = std::mem::replace(&mut source.remarks, own.clone()).lock().clone();
            let mut remarks = own.lock();
            remarks.warnings.extend(earlier.warnings);
            remarks.decisions.extend(earlier.decisions);
            remarks.bad_cells.extend(earlier.bad_cells);
            remarks.files.extend(earlier.files);
        }
        source
    }
}

/// The file and the sheet of `book.xlsx#Sites`. A file whose own name holds `#` stays whole.
pub(crate) fn split_sheet(path: &Path) -> (&Path, Option<&str>) {
    let Some(text) = path.to_str().filter(|_| !path.exists()) else { return (path, None) };
    let splits = text.match_indices('#').map(|(at, _)| (Path::new(&text[..at]), Some(&text[at + 1..])));
    splits.into_iter().find(|(file, _)| file.is_file()).unwrap_or((path, None))
}

fn read_bytes(path: &Path) -> Result<(String, Vec<u8>)> {
    let from_stdin = path == Path::new("-");
    let name = if from_stdin { STANDARD_INPUT.to_owned() } else { path.display().to_string() };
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
        Err(error) => Err(Error::in_file(&name, format!("cannot read it: {error}")).of_kind(ErrorKind::Io)),
        Ok(size) if size > MOST_BYTES => Err(too_large()),
        Ok(_) => Ok((name, bytes)),
    }
}
