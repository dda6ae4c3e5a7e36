//! A table on its way to Python.

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{ArrayRef, RecordBatch, RecordBatchIterator};
use arrow_schema::{ArrowError, DataType};
use crossclear::{ColumnKind, Decimal, Value};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use rayon::prelude::*;

use super::STREAM;
use super::cells::cells;
use super::columns::{Draft, Kind, as_floats, column};
use crate::work;

/// A column's name, its kind and its decimals.
type Heading = (String, String, u32);

#[pyclass(frozen, module = "crossclear._native")]
pub struct Table(RecordBatch);

impl Table {
    /// The rows of one or more like tables. Where each has a date, that is the first column.
    pub fn join(py: Python, tables: &[(Option<String>, crossclear::Table)]) -> PyResult<Self> {
        let own = tables[0].1.columns().map(|(name, kind)| match kind {
            ColumnKind::Text => (name, Kind::Text),
            ColumnKind::Integer => (name, Kind::Integer),
            ColumnKind::Money => (name, Kind::Decimal(2)),
            _ => (name, Kind::Decimal(3)),
        });
        let heads: Vec<_> = tables[0].0.iter().map(|_| ("date", Kind::Text)).chain(own).collect();
        let read = |(date, table): &(Option<String>, crossclear::Table), part| {
            let mut drafts: Vec<_> = heads.iter().map(|&(_, kind)| Draft::new(kind)).collect();
            let (dates, others) = drafts.split_at_mut(usize::from(date.is_some()));
            table.for_each_row_of(part, |values| {
                dates.iter_mut().zip(date).for_each(|(draft, date)| draft.push(Value::Text(date)));
                others.iter_mut().zip(values).for_each(|(draft, value)| draft.push(value));
            });
            drafts
        };
        let arrays = work::run(py, None, |_| {
            let parts = tables.par_iter().flat_map(|table| {
                (0..table.1.part_count()).into_par_iter().map(move |part| read(table, part))
            });
            let mut columns: Vec<Vec<Draft>> = heads.iter().map(|_| Vec::new()).collect();
            for drafts in parts.collect::<Vec<_>>() {
                columns.iter_mut().zip(drafts).for_each(|(column, draft)| column.push(draft));
            }
            let columns = columns.into_par_iter().zip(&heads).with_max_len(1);
            Ok(columns
                .map(|(drafts, &(name, kind))| Ok((name, column(name, kind, drafts)?)))
                .collect())
        })?;
        Self::of(arrays)
    }

    fn of(columns: Result<Vec<(&str, ArrayRef)>, ArrowError>) -> PyResult<Self> {
        // All may be null, so that a schema does not depend on its rows.
        let batch = columns.and_then(|columns| {
            let columns = columns.into_iter().map(|(name, array)| (name, array, true));
            RecordBatch::try_from_iter_with_nullable(columns)
        });
        batch.map(Self).map_err(|error| PyValueError::new_err(error.to_string()))
    }
}

#[pymethods]
impl Table {
    /// From what `headings` and `texts` give.
    #[new]
    fn new(headings: Vec<Heading>, texts: Vec<Vec<String>>) -> PyResult<Self> {
        let columns = headings.iter().zip(texts).map(|((name, kind, decimals), texts)| {
            let kind = match kind.as_str() {
                "integer" => Kind::Integer,
                "decimal" => Kind::Decimal(*decimals),
                _ => Kind::Text,
            };
            let mut draft = Draft::new(kind);
            for text in &texts {
                let no_number = |_| ArrowError::ParseError(format!("{name} holds {text}"));
                draft.push(match kind {
                    _ if text.is_empty() => Value::Empty,
                    Kind::Text => Value::Text(text),
                    _ => Value::Number(Decimal::from_str_exact(text).map_err(no_number)?),
                });
            }
            Ok((name.as_str(), column(name, kind, vec![draft])?))
        });
        Self::of(columns.collect())
    }

    fn headings(&self) -> Vec<Heading> {
        let headings = self.0.schema_ref().fields().iter().map(|field| {
            let (kind, decimals) = match field.data_type() {
                DataType::Int64 => ("integer", 0),
                DataType::Decimal128(_, scale) => ("decimal", scale.unsigned_abs().into()),
                DataType::Date32 => ("date", 0),
                DataType::Timestamp(..) => ("time", 0),
                DataType::Boolean => ("flag", 0),
                _ => ("text", 0),
            };
            (field.name().clone(), kind.into(), decimals)
        });
        headings.collect()
    }

    fn row_count(&self) -> usize {
        self.0.num_rows()
    }

    /// The first rows, by column. An empty text is a null.
    fn texts(&self, rows: usize) -> Vec<Vec<String>> {
        let columns = self.0.columns().iter().filter_map(|array| cells(array)).map(|mut cells| {
            let texts = (0..rows.min(self.0.num_rows())).map(|row| {
                let mut text = Vec::new();
                cells(row, &mut text);
                String::from_utf8_lossy(&text).into_owned()
            });
            texts.collect()
        });
        columns.collect()
    }

    fn as_floats(&self) -> PyResult<Self> {
        let names = self.0.schema_ref().fields().iter().map(|field| field.name().as_str());
        Self::of(Ok(names.zip(self.0.columns().iter().map(as_floats)).collect()))
    }

    /// The interface lets a producer pass over the schema that is asked for.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let batches = RecordBatchIterator::new([Ok(self.0.clone())], self.0.schema());
        PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(batches)), STREAM)
    }
}
