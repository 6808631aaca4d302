//! A certificate's folder: the model, and the proof about it.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::api::erased::AnyInstance;
use crate::runtime::certifier::Certifier;
use crate::{Error, ErrorKind, Formula, Proof, Result};

/// The model's file and the proof's.
pub(crate) fn files(folder: &Path) -> [PathBuf; 2] {
    ["model.opb", "proof.pbp"].map(|name| folder.join(name))
}

pub(crate) fn begin(folder: &Path, instance: &Arc<dyn AnyInstance>) -> Result<Certifier> {
    let formula: Formula = instance.formula().map_err(Error::new)?;
    let paths = files(folder);
    let fault = |error| Error::in_file(folder.display(), format!("cannot write there: {error}")).of_kind(ErrorKind::Io);
    std::fs::create_dir_all(folder).map_err(fault)?;
    let [model, proof] = paths.each_ref().map(|path| File::create(path).map(BufWriter::new).map_err(fault));
    let (mut model, proof) = (model?, Proof::new(formula, proof?));
    // A full disk loses the certificate, and not the run.
    if let Err(error) = proof.formula().write_opb(&mut model).and_then(|()| model.flush()) {
        proof.fail(error);
    }
    let discard = move || paths.iter().for_each(|path| _ = std::fs::remove_file(path));
    Ok(Certifier::new(proof, instance.clone(), Box::new(discard)))
}
