//! The agent kind `python`: an async agent that hands each step to a Python thread and awaits it.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use ateam::{AgentKind, AsyncAgent, Context, Param, Registry, Step};
use futures::channel::oneshot;
use numpy::{IntoPyArray, PyArray1};
use parking_lot::Mutex;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::exposed::{Arrays, Exposed, Recipe};

const PORT: Param<usize> = Param::whole(
    "port",
    0,
    0..=u32::MAX as usize,
    "a digest of the Python agent's name, by which a worker finds its own",
);

/// What the memories held when a step began.
pub(crate) struct Request {
    /// Sent with the first step.
    model: Option<Arrays>,
    /// Each with its value.
    picked: Option<(Vec<u32>, f64)>,
    best: Option<(Vec<u32>, f64)>,
    dual: Option<Vec<f64>>,
    incumbent: f64,
    bound: f64,
    reply: oneshot::Sender<Reply>,
}

#[derive(FromPyObject)]
struct Reply {
    solutions: Vec<Vec<u32>>,
    duals: Vec<Vec<f64>>,
    cuts: Vec<Recipe>,
    /// `continue`, `sleep` or `done`.
    next: String,
    /// The traceback of an exception.
    failure: Option<String>,
}

/// `None` tells the Python thread that the run has ended.
type Requests = Sender<Option<Request>>;

pub(crate) type Ports<'py> = HashMap<usize, PyRef<'py, Port>>;

struct PythonAgent {
    requests: Option<Requests>,
    has_sent_model: bool,
}

impl<M: Exposed> AsyncAgent<M> for PythonAgent {
    async fn step(&mut self, model: &M, cx: &mut Context<'_, '_, M>) -> Step {
        let (reply, awaited) = oneshot::channel();
        let request = Request {
            model: (!self.has_sent_model).then(|| model.arrays()),
            picked: cx.read::<M::Solution>().map(|stored| (M::encode(&stored), stored.value())),
            best: cx.best::<M::Solution>().map(|stored| (M::encode(&stored), stored.value())),
            dual: M::best_dual(cx),
            incumbent: cx.incumbent(),
            bound: cx.bound(),
            reply,
        };
        self.has_sent_model = true;
        let Some(requests) = &self.requests else { return cx.leave("this process was not given that Python agent") };
        let _ = requests.send(Some(request));
        let Ok(reply) = awaited.await else { return Step::Done };
        for solution in reply.solutions {
            cx.write(model.decode(solution));
        }
        for multipliers in reply.duals {
            M::write_dual(cx, multipliers);
        }
        for recipe in reply.cuts {
            M::write_cut(cx, recipe);
        }
        if let Some(traceback) = reply.failure {
            // The runtime retires an agent that unwinds. This way skips the panic hook, which would print.
            std::panic::resume_unwind(Box::new(traceback));
        }
        match &*reply.next {
            "sleep" => Step::Sleep,
            "done" => Step::Done,
            _ => Step::Continue,
        }
    }
}

fn kind<M: Exposed>(ports: &Arc<HashMap<usize, Requests>>) -> AgentKind {
    let ports = ports.clone();
    let definition = AgentKind::define_async("python", "A Python function", move |_: &M, params| PythonAgent {
        requests: ports.get(&params.get(&PORT)).cloned(),
        has_sent_model: false,
    });
    M::with_cuts(M::with_duals(definition.may_read::<M::Solution>().writes::<M::Solution>()))
        .keeps_turn()
        .param(&PORT)
        .into()
}

/// The library, with the Python agents that wait at these ports.
pub(crate) fn registry(ports: &Ports) -> Registry {
    let ports = Arc::new(ports.iter().map(|(&key, port)| (key, port.requests.clone())).collect());
    let mut registry = crate::LIBRARY.clone();
    registry
        .add_agent(kind::<ateam_cover::CoverModel>(&ports))
        .add_agent(kind::<crate::custom::Custom>(&ports))
        .add_agent(kind::<ateam_binary::BinaryModel>(&ports))
        .add_agent(kind::<ateam_degree_tree::DegreeModel>(&ports))
        .add_agent(kind::<ateam_degree_tree::CappedModel>(&ports))
        .add_agent(kind::<ateam_cluster_tree::ClusterModel>(&ports))
        .add_agent(kind::<ateam_steiner::SteinerModel>(&ports));
    registry
}

/// Where one Python agent's thread waits for its steps.
#[pyclass(frozen, module = "ateam._native")]
pub(crate) struct Port {
    requests: Requests,
    inbox: Mutex<Receiver<Option<Request>>>,
}

#[pymethods]
impl Port {
    #[new]
    fn new() -> Self {
        let (requests, inbox) = channel();
        Self { requests, inbox: Mutex::new(inbox) }
    }

    fn close(&self) {
        let _ = self.requests.send(None);
    }

    /// Waits for the next step. `None` once the port is closed.
    fn next(&self, py: Python) -> PyResult<Option<Turn>> {
        let Some(request) = py.detach(|| self.inbox.lock().recv().ok().flatten()) else { return Ok(None) };
        let solution =
            |stored: Option<(Vec<u32>, f64)>| stored.map(|(indices, value)| (indices.into_pyarray(py).unbind(), value));
        Ok(Some(Turn {
            model: request.model.map(|arrays| dictionary(py, arrays)).transpose()?,
            picked: solution(request.picked),
            best: solution(request.best),
            dual: request.dual.map(|multipliers| multipliers.into_pyarray(py).unbind()),
            incumbent: request.incumbent,
            bound: request.bound,
            reply: Mutex::new(Some(request.reply)),
        }))
    }
}

fn dictionary(py: Python, arrays: Arrays) -> PyResult<Py<PyDict>> {
    let dictionary = PyDict::new(py);
    dictionary.set_item("kind", arrays.kind)?;
    for (name, values) in arrays.reals {
        dictionary.set_item(name, values.into_pyarray(py))?;
    }
    for (name, values) in arrays.indices {
        dictionary.set_item(name, values.into_pyarray(py))?;
    }
    Ok(dictionary.unbind())
}

/// One step of a Python agent.
#[pyclass(frozen, module = "ateam._native")]
pub(crate) struct Turn {
    #[pyo3(get)]
    model: Option<Py<PyDict>>,
    picked: Option<(Py<PyArray1<u32>>, f64)>,
    best: Option<(Py<PyArray1<u32>>, f64)>,
    #[pyo3(get)]
    dual: Option<Py<PyArray1<f64>>>,
    #[pyo3(get)]
    incumbent: f64,
    #[pyo3(get)]
    bound: f64,
    reply: Mutex<Option<oneshot::Sender<Reply>>>,
}

#[pymethods]
impl Turn {
    fn solution(&self, py: Python, best: bool) -> Option<(Py<PyArray1<u32>>, f64)> {
        let stored = if best { &self.best } else { &self.picked };
        stored.as_ref().map(|(indices, value)| (indices.clone_ref(py), *value))
    }

    fn reply(&self, reply: Reply) {
        if let Some(sender) = self.reply.lock().take() {
            // Nobody listens once the run has ended.
            let _ = sender.send(reply);
        }
    }
}
