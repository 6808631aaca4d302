//! Writes files whole or not at all.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::{Error, ErrorKind, Result};

const DRAFT_PREFIX: &str = ".ateam-";
const DRAFT_LETTERS: usize = 6;

pub(crate) fn unwritable(path: &Path, error: &std::io::Error) -> Error {
    // The error's own text may name a temporary file that the user never asked for.
    Error::in_file(path.display(), format!("cannot write here: {}", error.kind())).of_kind(ErrorKind::Io)
}

pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Devices and pipes are written in place; renaming over one would replace it.
fn is_stream(path: &Path) -> bool {
    std::fs::metadata(path).is_ok_and(|file| !file.is_file() && !file.is_dir())
}

/// A temporary file beside the real target of `path`, and that target.
fn draft(path: &Path) -> std::io::Result<(NamedTempFile, PathBuf)> {
    let target = std::fs::canonicalize(path).unwrap_or(path.to_owned());
    let existing = std::fs::metadata(&target).ok();
    if existing.is_some() {
        // Fails for a folder and for a read-only file.
        std::fs::File::options().append(true).open(&target)?;
    } else if path.as_os_str().is_empty() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(std::io::ErrorKind::InvalidFilename.into());
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |path: &Path| std::fs::File::create_new(path);
    let draft = tempfile::Builder::new().prefix(DRAFT_PREFIX).rand_bytes(DRAFT_LETTERS).make_in(folder, create)?;
    // Where files cannot be locked, no draft is ever taken for abandoned.
    let _ = draft.as_file().try_lock();
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    Ok((draft, target))
}

/// Removes the drafts that killed runs have left in a folder. A live run's draft is locked, and it
/// is empty in the moment before that.
fn remove_abandoned_drafts(folder: &Path) {
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let letters = name.to_str().and_then(|name| name.strip_prefix(DRAFT_PREFIX)).unwrap_or_default();
        let is_draft = letters.len() == DRAFT_LETTERS && letters.bytes().all(|letter| letter.is_ascii_alphanumeric());
        let is_old = |file: &std::fs::Metadata| {
            file.modified().ok().and_then(|time| time.elapsed().ok()).is_some_and(|age| age.as_secs() > 60)
        };
        if is_draft
            && entry.metadata().is_ok_and(|file| file.is_file() && (file.len() > 0 || is_old(&file)))
            && std::fs::File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok())
        {
            let _ = std::fs::remove_file(entry.path());
        }
    }
}

/// Fails now if [`replace`] would fail later.
pub(crate) fn ensure_writable(path: &Path) -> Result<()> {
    if is_stream(path) {
        return Ok(());
    }
    let (draft, _) = draft(path).map_err(|error| unwritable(path, &error))?;
    if let Some(folder) = draft.path().parent() {
        remove_abandoned_drafts(folder);
    }
    Ok(())
}

pub(crate) fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> std::io::Result<()> {
        if is_stream(path) {
            return std::fs::write(path, bytes);
        }
        let (mut draft, target) = draft(path)?;
        draft.write_all(bytes)?;
        draft.as_file().sync_data()?;
        draft.persist(target).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| unwritable(path, &error))
}

/// Replaces a file by what `change` makes of its content, while no other process that updates it can.
pub(crate) fn update(path: &Path, change: impl FnOnce(Vec<u8>) -> Result<Vec<u8>>) -> Result<()> {
    if is_stream(path) {
        return replace(path, &change(Vec::new())?);
    }
    let lock_and_read = || -> std::io::Result<(Handle, Vec<u8>)> {
        loop {
            let mut file =
                Handle::from_file(std::fs::File::options().read(true).append(true).create(true).open(path)?)?;
            // Where files cannot be locked, the time between reading and replacing is at least short.
            let _ = file.as_file().lock();
            // The last holder of the lock has most likely put another file in this one's place.
            if Handle::from_path(path).is_ok_and(|present| present == file) {
                let mut bytes = Vec::new();
                file.as_file_mut().read_to_end(&mut bytes)?;
                return Ok((file, bytes));
            }
        }
    };
    let (_lock, bytes) = lock_and_read().map_err(|error| unwritable(path, &error))?;
    replace(path, &change(bytes)?)
}

/// Saves what could not go where it was meant to, under a new name with this ending, and says where.
pub(crate) fn rescue(ending: &str, bytes: &[u8]) -> Option<PathBuf> {
    let folders = [Some(std::env::temp_dir()), std::env::current_dir().ok(), std::env::home_dir()];
    folders.into_iter().flatten().find_map(|folder| {
        let mut file = tempfile::Builder::new().prefix("ateam-").suffix(ending).tempfile_in(folder).ok()?;
        file.write_all(bytes).and_then(|()| file.as_file().sync_data()).ok()?;
        Some(file.keep().ok()?.1)
    })
}

/// Whether something would be lost if this were replaced.
pub(crate) fn has_content(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
}
