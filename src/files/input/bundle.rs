//! Opens a folder or a zip archive as a source with members.

use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;

use super::{Input, Source};
use crate::api::bundle::Bundle;
use crate::{Error, ErrorKind, Result};

fn bundled(name: &str, bundle: Bundle) -> Source {
    let mut source = Source::from_text(name, "");
    source.bundle = Some(bundle);
    source
}

pub(super) fn of_folder(folder: &Path, encoding: Option<&'static Encoding>) -> Result<Source> {
    let unreadable =
        |error| Error::in_file(folder.display(), format!("cannot read it: {error}")).of_kind(ErrorKind::Io);
    let entries = std::fs::read_dir(folder).map_err(unreadable)?;
    let paths = entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let own = folder.to_owned();
    let open = Arc::new(move |path: &str| Source::open_in(&own.join(path), None, encoding));
    let objection =
        Error::in_file(folder.display(), "cannot read it: this is a folder; name a file in it").of_kind(ErrorKind::Io);
    Ok(bundled(&folder.display().to_string(), Bundle { paths, open, objection }))
}

/// `None` for a workbook, and for whatever is no sound zip archive.
#[cfg(feature = "zip")]
pub(super) fn of_archive(name: &str, bytes: &[u8], encoding: Option<&'static Encoding>) -> Option<Source> {
    use std::io::{Cursor, Read};

    use super::decompress::{MOST_RATIO, allowance};

    let names = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let paths: Vec<String> =
        names.file_names_raw().map(|path| String::from_utf8_lossy(path).replace('\\', "/")).collect();
    let is_of_workbook = |path: &String| path == "content.xml" || path.to_lowercase().contains("workbook.");
    if paths.iter().any(is_of_workbook) {
        return None;
    }
    let (own, bytes, listed) = (name.to_owned(), bytes.to_vec(), paths.clone());
    let open = move |path: &str| {
        let name = format!("{own}/{path}");
        let damaged = |error: &dyn std::fmt::Display| Error::in_file(&name, format!("the archive is damaged: {error}"));
        let mut archive = zip::ZipArchive::new(Cursor::new(&bytes)).map_err(|error| damaged(&error))?;
        let place = listed.iter().position(|listed| listed == path).unwrap_or(listed.len());
        let member = archive.by_index(place).map_err(|error| damaged(&error))?;
        // The size that an archive states may be false.
        let (mut plain, most) = (Vec::new(), allowance(&bytes));
        if member.take(most as u64 + 1).read_to_end(&mut plain).map_err(|error| damaged(&error))? > most {
            let cause = format!(
                "it expands more than {MOST_RATIO} times, the limit for compressed input; if it is real data, unpack it"
            );
            return Err(Error::in_file(&name, cause));
        }
        Source::decoded(name, plain, encoding)
    };
    let objection = Error::in_file(name, "this is a zip archive, and no workbook; unpack it, and name a file in it");
    Some(bundled(name, Bundle { paths, open: Arc::new(open), objection }))
}

#[cfg(not(feature = "zip"))]
pub(super) fn of_archive(_: &str, _: &[u8], _: Option<&'static Encoding>) -> Option<Source> {
    None
}

impl Input {
    /// The file of this name in a folder or an archive, if it [has one](Source::has_member).
    pub fn member(&self, name: &str) -> Result<Option<Source>> {
        let Some(bundle) = &self.source().bundle else { return Ok(None) };
        match bundle.paths_of(name)[..] {
            [] => Ok(None),
            [path] => Ok(Some(self.adopt((bundle.open)(path)?))),
            [first, second, ..] => {
                Err(self.source().error(format!("it holds both {first} and {second}; unpack the one that is meant")))
            }
        }
    }
}
