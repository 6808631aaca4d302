//! A certificate's folder: the model, and the proof about it.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::api::erased::AnyInstance;
use crate::runtime::certifier::Certifier;
use crate::{Error, ErrorKind, Formula, Result};

/// The model's file and the proof's.
pub(crate) fn files(folder: &Path) -> [PathBuf; 2] {
    ["model.opb", "proof.pbp"].map(|name| folder.join(name))
}

/// The user names only the folder, so nothing in it may be replaced but an earlier certificate.
fn check_free(paths: &[PathBuf; 2]) -> Result<()> {
    let second_line = |path: &PathBuf| BufReader::new(File::open(path).ok()?).lines().nth(1)?.ok();
    let is_ours = paths[0].is_file() && second_line(&paths[0]).is_some_and(|line| line.starts_with(Formula::NOTE));
    match paths.iter().find(|path| super::output::file::has_content(path)) {
        Some(path) if !is_ours => Err(Error::in_file(
            path.display(),
            "this is no certificate of ateam's, so it is left as it is; choose another folder",
        )),
        _ => Ok(()),
    }
}

pub(crate) fn begin(folder: &Path, instance: &Arc<dyn AnyInstance>) -> Result<Certifier> {
    let formula: Formula = instance.certifiable().and_then(|own| own.formula()).map_err(Error::new)?;
    let paths = files(folder);
    check_free(&paths)?;
    let fault = |error| Error::in_file(folder.display(), format!("cannot write there: {error}")).of_kind(ErrorKind::Io);
    std::fs::create_dir_all(folder).map_err(fault)?;
    let [model, proof] = paths.each_ref().map(|path| File::create(path).map_err(fault));
    let (mut model, proof) = (BufWriter::new(model?), proof?);
    // A full disk loses the certificate, and not the run.
    let failure = formula.write_opb(&mut model).and_then(|()| model.flush()).err().map(|error| error.to_string());
    Ok(Certifier::new(instance.clone(), formula, paths, proof, failure))
}
