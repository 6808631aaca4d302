//! A networkx graph's edges as arrays. A loop in Python would take several times as long as a first tree.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

type Arrays<'py> = (Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<f64>>);

/// `neighbours` has, for each vertex, the attributes of its edge to each other. Gives each edge's two `numbers`,
/// and its attribute `weight`: 1 where it has none, and NaN where that is no number.
#[pyfunction]
pub(crate) fn edges_of<'py>(
    neighbours: Vec<Bound<'py, PyDict>>,
    numbers: &Bound<'py, PyDict>,
    weight: &Bound<'py, PyAny>,
) -> PyResult<Arrays<'py>> {
    let (mut ends, mut costs) = (Vec::new(), Vec::new());
    for (tail, own) in (0..).zip(neighbours) {
        for (head, attributes) in own {
            let head: u32 = numbers.as_any().get_item(head)?.extract()?;
            if tail < head {
                let cost = match attributes.cast::<PyDict>() {
                    Ok(attributes) => attributes.get_item(weight)?,
                    Err(_) => Some(attributes.call_method1("get", (weight, 1))?),
                };
                ends.extend([tail, head]);
                costs.push(cost.map_or(1.0, |cost| cost.extract().unwrap_or(f64::NAN)));
            }
        }
    }
    Ok((ends.into_pyarray(numbers.py()), costs.into_pyarray(numbers.py())))
}
