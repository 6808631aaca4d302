//! Instances from files, from text and from matrices.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

use ateam::input::{Doubt, Input, Source};
use ateam::{Loaded, Outcome};
use ateam_binary::read::{LinearInput, WeightedSet};
use ateam_cover::read::{SparseInput, load_model};
use ateam_mixed::MixedInstance;
use ateam_steiner::{Graph, SteinerInstance};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::columns::{PythonPricer, Statement};
use crate::custom::Custom;
use crate::questions::{Functions, Questions};
use crate::{REGISTRY, raise};

/// The command line's options, the texts of those that name files, and the doubts about Python's containers
/// that are settled: each one's cause, and its meaning with the name of that.
#[derive(FromPyObject)]
pub(crate) struct Options(BTreeMap<String, Vec<String>>, BTreeMap<String, String>, Vec<(String, String, String)>);

impl Options {
    fn on(self, source: Source) -> Input {
        for (cause, meaning, name) in self.2 {
            source.ask(Doubt::new(cause).assuming(meaning, &name));
        }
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

/// A [`LinearInput`], in which `variables` and `limits` are flat.
#[derive(FromPyObject)]
struct LinearArrays<'py> {
    maximise: bool,
    offset: f64,
    names: Vec<String>,
    variables: PyReadonlyArray1<'py, f64>,
    row_names: Vec<String>,
    limits: PyReadonlyArray1<'py, f64>,
    starts: PyReadonlyArray1<'py, u32>,
    columns: PyReadonlyArray1<'py, u32>,
    values: PyReadonlyArray1<'py, f64>,
    conditions: Vec<(usize, (u32, bool))>,
    sets: Vec<WeightedSet>,
}

impl LinearArrays<'_> {
    fn input(&self) -> PyResult<LinearInput<'_>> {
        Ok(LinearInput {
            maximise: self.maximise,
            offset: self.offset,
            names: &self.names,
            variables: self.variables.as_slice()?.as_chunks().0,
            row_names: &self.row_names,
            limits: self.limits.as_slice()?.as_chunks().0,
            starts: self.starts.as_slice()?,
            columns: self.columns.as_slice()?,
            values: self.values.as_slice()?,
            conditions: &self.conditions,
            sets: &self.sets,
        })
    }
}

#[pyclass(frozen, module = "ateam._native")]
pub(crate) struct Instance {
    pub loaded: Loaded,
}

impl Instance {
    /// Reads until Ctrl-C, or until `seconds` have passed.
    fn read(
        py: Python,
        name: String,
        seconds: Option<f64>,
        open: impl FnOnce() -> ateam::Result<Input> + Send + 'static,
    ) -> PyResult<Self> {
        let started = Instant::now();
        let mut signal = Ok(());
        let must_stop = || {
            signal = Python::attach(|py| py.check_signals());
            signal.is_err() || seconds.is_some_and(|seconds| started.elapsed().as_secs_f64() > seconds)
        };
        if let Some(loaded) = py.detach(|| REGISTRY.read_until(open, must_stop)) {
            return loaded.map(|loaded| Self { loaded }).map_err(raise);
        }
        signal?;
        let cause = "the time ran out while this was being read";
        Err(PyErr::from_value(py.import("ateam.errors")?.call_method1("ReadingTimeout", (cause, name))?))
    }
}

pub(crate) fn outcome(json: &str) -> PyResult<Outcome> {
    Outcome::read(&Source::from_text("result", json)).map_err(raise)
}

#[pymethods]
impl Instance {
    #[staticmethod]
    fn from_file(
        py: Python,
        path: PathBuf,
        sheet: Option<String>,
        options: Options,
        seconds: Option<f64>,
    ) -> PyResult<Self> {
        let name = path.display().to_string();
        let encoding = options.0.get("encoding").and_then(|names| names.last().cloned());
        Self::read(py, name, seconds, move || {
            Ok(options.on(Source::open_as(path, sheet.as_deref(), encoding.as_deref())?))
        })
    }

    #[staticmethod]
    fn from_text(py: Python, name: String, text: String, options: Options, seconds: Option<f64>) -> PyResult<Self> {
        Self::read(py, name.clone(), seconds, move || Ok(options.on(Source::from_text(name, text))))
    }

    #[staticmethod]
    fn custom(parts: usize, maximises: bool, bound: Option<f64>) -> (Self, Questions) {
        let (custom, questions) = Custom::new(parts, maximises, bound);
        (Self { loaded: Loaded::new(custom, "functions") }, questions)
    }

    #[staticmethod]
    fn columns(statement: Statement) -> (Self, Questions) {
        let (python, questions) = Functions::new();
        let columns = ateam_columns::Columns::new("columns", PythonPricer { statement, python });
        (Self { loaded: Loaded::new(columns, "functions") }, questions)
    }

    /// What unpickling calls.
    #[new]
    fn unpack(bytes: &[u8]) -> PyResult<Self> {
        REGISTRY.unpack(bytes).map(|loaded| Self { loaded }).map_err(raise)
    }

    /// A pickle holds the instance itself, so later changes to the caller's data or files do not reach it.
    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyBytes>,)> {
        Ok((PyBytes::new(py, &self.loaded.to_bytes().map_err(raise)?),))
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
        let loaded = REGISTRY.read_with(&input, |input| {
            ateam_siting::load_sets(SparseInput { elements, costs, by_element, starts, entries }, input)
        });
        loaded.map(|loaded| Self { loaded }).map_err(raise)
    }

    #[staticmethod]
    fn from_linear(arrays: LinearArrays, options: Options) -> PyResult<Self> {
        let (model, input) = (arrays.input()?, options.on(Source::from_text("model", "")));
        REGISTRY.read_with(&input, |input| load_model(model, input)).map(|loaded| Self { loaded }).map_err(raise)
    }

    /// The duals and the reduced costs of a plain LP, given an optimum.
    #[staticmethod]
    fn prices(py: Python, arrays: LinearArrays, values: Vec<f64>) -> PyResult<Option<(Vec<f64>, Vec<f64>)>> {
        let model = arrays.input()?.model().map_err(ateam::Error::new).map_err(raise)?;
        let instance = MixedInstance::new(model, &Input::new(Source::from_text("model", ""))).map_err(raise)?;
        Ok(py.detach(|| instance.prices(&values)).map(|prices| (prices.rows, prices.columns)))
    }

    /// A Steiner tree's question, from the arrays of networkx's and pcst_fast's calls, in which nothing is to be
    /// decided.
    #[staticmethod]
    fn from_edges(
        order: usize,
        ends: PyReadonlyArray1<u32>,
        costs: PyReadonlyArray1<f64>,
        required: Vec<u32>,
        prizes: Option<PyReadonlyArray1<f64>>,
        max_degrees: Option<Vec<u32>>,
    ) -> PyResult<Self> {
        let edges = ends.as_slice()?.as_chunks().0.iter().zip(costs.as_slice()?);
        let graph = Graph::from_edges(order, edges.map(|(&[from, to], &cost)| (from, to, cost))).map_err(raise)?;
        let prizes = prizes.map(|prizes| prizes.as_slice().map(<[f64]>::to_vec)).transpose()?;
        let instance = SteinerInstance::new(graph, required, prizes).map_err(raise)?;
        let limited = max_degrees.into_iter().try_fold(instance, SteinerInstance::with_max_degrees);
        Ok(Self { loaded: Loaded::new(limited.map_err(raise)?, "arrays") })
    }

    fn problem(&self) -> &str {
        self.loaded.problem()
    }

    fn forms(&self) -> Vec<&str> {
        self.loaded.forms().collect()
    }

    fn maximises(&self) -> bool {
        self.loaded.maximises()
    }

    fn describe(&self) -> String {
        self.loaded.describe()
    }

    fn warnings(&self) -> Vec<String> {
        self.loaded.warnings().to_vec()
    }

    fn assumptions(&self) -> Vec<String> {
        self.loaded.assumptions().to_vec()
    }

    fn reading(&self) -> String {
        serde_json::json!(self.loaded.reading()).to_string()
    }

    /// The same, whose reports call the choices and the elements by these names.
    fn with_aliases(&self, choices: Vec<String>, elements: Vec<String>) -> Self {
        Self { loaded: self.loaded.clone().with_aliases(choices, elements) }
    }

    fn overview(&self, result: &str) -> PyResult<String> {
        Ok(self.loaded.overview(&outcome(result)?).to_string())
    }

    fn summary(&self, result: &str) -> PyResult<String> {
        Ok(self.loaded.summary(&outcome(result)?))
    }

    fn render(&self, result: &str, form: &str) -> PyResult<Option<String>> {
        Ok(self.loaded.render(&outcome(result)?, form))
    }

    fn table(&self, result: &str, name: &str) -> PyResult<Option<String>> {
        Ok(self.loaded.table(&outcome(result)?, name).map(|sheet| serde_json::json!(sheet).to_string()))
    }

    fn caveat(&self, result: &str, path: PathBuf) -> PyResult<Option<String>> {
        Ok(self.loaded.caveat(&outcome(result)?, &path))
    }

    fn check_output(&self, path: PathBuf) -> PyResult<()> {
        self.loaded.check_output(&path).map_err(raise)
    }

    fn save(&self, result: &str, path: PathBuf) -> PyResult<bool> {
        self.loaded.save(&outcome(result)?, &path).map_err(raise)
    }
}
