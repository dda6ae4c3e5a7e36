//! A case's TOML file as Python values. Python's own reader knows only an older TOML.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use toml::de::{DeTable, DeValue};

/// `convert` is given the kind and the text of each integer, float and time.
#[pyfunction]
pub fn parse_toml<'py>(text: &str, convert: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let root = DeTable::parse(text).map_err(|error| PyValueError::new_err(error.to_string()))?;
    value(&DeValue::Table(root.into_inner()), convert)
}

fn value<'py>(toml: &DeValue, convert: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let py = convert.py();
    match toml {
        DeValue::String(text) => text.into_bound_py_any(py),
        DeValue::Boolean(flag) => flag.into_bound_py_any(py),
        DeValue::Integer(number) => convert.call1(("integer", number.to_string())),
        DeValue::Float(number) => convert.call1(("float", number.as_str())),
        DeValue::Datetime(time) => convert.call1(("time", time.to_string())),
        DeValue::Array(items) => {
            let items = items.iter().map(|item| value(item.get_ref(), convert));
            Ok(PyList::new(py, items.collect::<PyResult<Vec<_>>>()?)?.into_any())
        }
        DeValue::Table(table) => {
            let mut entries: Vec<_> = table.iter().collect();
            entries.sort_by_key(|(key, _)| key.span().start);
            let dict = PyDict::new(py);
            for (key, item) in entries {
                dict.set_item(key.get_ref(), value(item.get_ref(), convert)?)?;
            }
            Ok(dict.into_any())
        }
    }
}
