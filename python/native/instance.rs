//! Instances from files, from text and from matrices.

use std::collections::BTreeMap;
use std::path::PathBuf;

use ateam::input::{Input, Source};
use ateam::{Loaded, Outcome};
use ateam_cover::SparseInput;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::{REGISTRY, raise};

/// The command line's options, and the texts of those that name files.
#[derive(FromPyObject)]
pub(crate) struct Options(BTreeMap<String, Vec<String>>, BTreeMap<String, String>);

impl Options {
    fn on(self, source: Source) -> Input {
        let mut input = Input::new(source);
        for (name, values) in self.0 {
            input = input.with_all(&name, values);
        }
        for (name, text) in self.1 {
            input = input.with_source(&name, Source::from_text(&name, text));
        }
        input
    }
}

#[pyclass(frozen, module = "ateam._native")]
pub(crate) struct Instance {
    pub loaded: Loaded,
}

impl Instance {
    fn read(py: Python, read: impl FnOnce() -> ateam::Result<Loaded> + Send) -> PyResult<Self> {
        py.detach(read).map(|loaded| Self { loaded }).map_err(raise)
    }
}

pub(crate) fn outcome(json: &str) -> PyResult<Outcome> {
    Outcome::read(&Source::from_text("result", json)).map_err(raise)
}

#[pymethods]
impl Instance {
    #[staticmethod]
    fn from_file(py: Python, path: PathBuf, sheet: Option<String>, options: Options) -> PyResult<Self> {
        Self::read(py, || REGISTRY.read(&options.on(Source::open_sheet(path, sheet.as_deref())?)))
    }

    #[staticmethod]
    fn from_text(py: Python, name: String, text: String, options: Options) -> PyResult<Self> {
        Self::read(py, || REGISTRY.read(&options.on(Source::from_text(name, text))))
    }

    #[staticmethod]
    fn from_matrix(
        elements: usize,
        costs: PyReadonlyArray1<f64>,
        by_element: bool,
        starts: PyReadonlyArray1<u32>,
        entries: PyReadonlyArray1<u32>,
        options: Options,
    ) -> PyResult<Self> {
        let costs = costs.as_slice()?;
        let starts = starts.as_slice()?;
        let entries = entries.as_slice()?;
        let input = options.on(Source::from_text("sets", ""));
        // The lock is kept, as another thread could change the arrays.
        let loaded = REGISTRY
            .read_with(&input, |input| SparseInput { elements, costs, by_element, starts, entries }.load(input));
        loaded.map(|loaded| Self { loaded }).map_err(raise)
    }

    fn problem(&self) -> &str {
        self.loaded.problem()
    }

    fn solved_as(&self) -> &str {
        self.loaded.solved_as()
    }

    fn describe(&self) -> String {
        self.loaded.describe()
    }

    fn warnings(&self) -> Vec<String> {
        self.loaded.warnings().to_vec()
    }

    fn render(&self, result: &str, form: &str) -> PyResult<Option<String>> {
        Ok(self.loaded.render(&outcome(result)?, form))
    }

    fn save(&self, result: &str, path: PathBuf) -> PyResult<bool> {
        self.loaded.save(&outcome(result)?, &path).map_err(raise)
    }
}
