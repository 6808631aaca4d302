//! From a path or bytes to clean text.

use std::fmt::Display;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;

use super::decode::decode;
use super::decompress::{MOST_BYTES, decompress};
use super::{Decision, Doubt, Ground, Input, Source, bundle, excerpt, workbook};
use crate::api::input::STANDARD_INPUT;
use crate::{Error, ErrorKind, Result};

impl Source {
    /// Reads a file, or standard input for `-`. Of a workbook it takes the first sheet with data,
    /// unless the path ends as `book.xlsx#Sites` does.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let source = Self::open_as(path, None, None)?;
        source.expect_single().map(|()| source)
    }

    /// Like [`open`](Self::open), with a workbook's sheet chosen by its name or its number from 1, and with the
    /// name of the encoding that the text has if it is not in UTF-8. It also opens a folder or a zip archive, for a
    /// problem whose instances have [several files](Self::has_member).
    pub fn open_as(path: impl AsRef<Path>, sheet: Option<&str>, encoding: Option<&str>) -> Result<Self> {
        let known = |name: &str| {
            let cause = || format!("unknown encoding `{}`; name one such as windows-1250 or shift_jis", excerpt(name));
            Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| Error::new(cause()))
        };
        Self::open_in(path.as_ref(), sheet, encoding.map(known).transpose()?)
    }

    pub(super) fn open_in(path: &Path, sheet: Option<&str>, encoding: Option<&'static Encoding>) -> Result<Self> {
        if path.is_dir() {
            return bundle::of_folder(path, encoding);
        }
        let (path, own_sheet) = split_sheet(path);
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
            let archive = bundle::of_archive(&name, &bytes, encoding);
            return archive.map_or_else(|| workbook::read(&name, &bytes, sheet), Ok);
        } else if sheet.is_some() {
            return Err(in_file("a sheet is named, and this is no workbook".to_owned()));
        }
        Self::decoded(name, bytes, encoding)
    }

    pub(super) fn decoded(name: String, bytes: Vec<u8>, encoding: Option<&'static Encoding>) -> Result<Self> {
        let (text, guessed_encoding) = decode(bytes, encoding).map_err(|cause| Error::in_file(&name, cause))?;
        let mut source = Self::from_text(name, text);
        source.guessed_encoding = guessed_encoding;
        if let Some(encoding) = guessed_encoding {
            // Another encoding would spell the names otherwise, and pose the same question.
            source.decide(Decision::new(Ground::Forced, format!("the text is in {encoding}, as it is not UTF-8")));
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
        let known = self.opened.lock().get(path.as_ref()).cloned();
        let source = known.map_or_else(|| Source::open_as(&path, None, self.option("encoding")), Ok)?;
        source.expect_single()?;
        self.opened.lock().insert(path.as_ref().to_owned(), source.clone());
        Ok(self.adopt(source))
    }

    /// Makes another file's warnings part of this input's.
    pub fn adopt(&self, mut source: Source) -> Source {
        let own = &self.source().remarks;
        if !Arc::ptr_eq(own, &source.remarks) {
            let earlier = std::mem::replace(&mut source.remarks, own.clone()).lock().clone();
            let mut remarks = own.lock();
            add_new(&mut remarks.warnings, earlier.warnings);
            add_new(&mut remarks.decisions, earlier.decisions);
            add_new(&mut remarks.doubts, earlier.doubts);
            add_new(&mut remarks.files, earlier.files);
            remarks.bad_cells.extend(earlier.bad_cells);
            remarks.sheets.extend(earlier.sheets);
            remarks.bytes += earlier.bytes;
        }
        source
    }

    /// Asks which sheet is meant, where none was named and the reading has left one with a table unread. That
    /// may also be meant for one of the options that take a table.
    pub(crate) fn ask_of_sheets(&self, table_options: &[&str]) {
        let sheets = self.source().remarks.lock().sheets.clone();
        for sheet in &sheets {
            let is_unread =
                |title: &&String| sheets.iter().all(|read| (&read.file, &read.title) != (&sheet.file, title));
            let unread: Vec<&String> = sheet.rivals.iter().filter(is_unread).collect();
            let Some(other) = unread.first() else { continue };
            let option = self.settings().into_iter().find(|(_, value)| *value == sheet.file);
            let meant = |doubt: Doubt, title: &String| match &option {
                Some((option, file)) => doubt.or(format!("`{title}` is meant"), option, format!("{file}#{title}")),
                None => doubt.or(format!("`{title}` is meant"), "sheet", title),
            };
            let doubt = Doubt::new(format!("the sheets `{}` and `{other}` both hold tables", sheet.title));
            let mut doubt = meant(meant(doubt, &sheet.title), other);
            for &option in table_options.iter().filter(|&&own| option.is_none() && self.option(own).is_none()) {
                doubt =
                    doubt.or(format!("`{other}` is the table of {option}"), option, format!("{}#{other}", sheet.file));
            }
            let doubt =
                unread[1..].iter().copied().fold(doubt, meant).assuming("the first sheet is meant", "first-sheet");
            self.source().ask(doubt.otherwise("delete the others").in_file(&sheet.file));
        }
    }
}

/// A side file may be opened several times in one reading.
fn add_new<T: PartialEq>(list: &mut Vec<T>, more: Vec<T>) {
    for each in more {
        if !list.contains(&each) {
            list.push(each);
        }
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
