//! A data frame as the bytes of a CSV file.

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::{RecordBatch, RecordBatchReader, new_empty_array};
use arrow_schema::{ArrowError, DataType, SchemaRef};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyCapsule};
use rayon::prelude::*;

use super::STREAM;
use super::cells::{Cells, cells};
use crate::work;

const ROWS_AT_ONCE: usize = 4096;

/// Also names the columns that hold times with no zone.
///
/// A column that no file could hold raises a `TypeError` with its name and its type.
#[pyfunction]
pub fn to_csv<'py>(stream: &Bound<'py, PyCapsule>) -> PyResult<(Bound<'py, PyBytes>, Vec<String>)> {
    let (schema, batches) = read(stream)?;
    let (mut header, mut naive) = (Vec::new(), Vec::new());
    for field in schema.fields() {
        let kind = field.data_type();
        if cells(&new_empty_array(kind)).is_none() {
            return Err(PyTypeError::new_err((field.name().clone(), kind.to_string())));
        }
        let is_naive = matches!(values_of(kind), DataType::Timestamp(_, None));
        naive.extend(is_naive.then(|| field.name().clone()));
        write_cell(&mut header, |out| out.extend_from_slice(field.name().as_bytes()));
    }
    end_row(&mut header);
    let slices = batches.iter().flat_map(|batch| {
        let starts = (0..batch.num_rows()).step_by(ROWS_AT_ONCE);
        starts.map(|start| batch.slice(start, ROWS_AT_ONCE.min(batch.num_rows() - start)))
    });
    let slices: Vec<_> = slices.collect();
    let mut pieces: Vec<_> =
        work::run(stream.py(), None, |_| Ok(slices.par_iter().map(rows).collect()))?;
    pieces.insert(0, header);
    let bytes = PyBytes::new_with(stream.py(), pieces.iter().map(Vec::len).sum(), |mut bytes| {
        Ok(pieces.iter().try_for_each(|piece| std::io::Write::write_all(&mut bytes, piece))?)
    });
    Ok((bytes?, naive))
}

#[expect(unsafe_code, reason = "a stream comes as a pointer")]
fn read(capsule: &Bound<PyCapsule>) -> PyResult<(SchemaRef, Vec<RecordBatch>)> {
    let failed = |error: ArrowError| PyValueError::new_err(error.to_string());
    let pointer = capsule.pointer_checked(Some(STREAM))?;
    // SAFETY: Arrow's PyCapsule interface gives this name only to an `ArrowArrayStream`. It is
    // moved out, and the capsule keeps a released one, as that interface asks.
    let stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr().cast()) };
    let reader = RecordBatchStreamReader::try_new(stream).map_err(failed)?;
    Ok((reader.schema(), reader.collect::<Result<_, _>>().map_err(failed)?))
}

fn rows(batch: &RecordBatch) -> Vec<u8> {
    let columns = batch.columns().iter().filter_map(|array| {
        let kind = values_of(array.data_type());
        cells(array)
            .map(|own| if kind.is_numeric() && !kind.is_integer() { unambiguous(own) } else { own })
    });
    let mut columns: Vec<_> = columns.collect();
    let mut out = Vec::with_capacity(batch.num_rows() * columns.len() * 8);
    for row in 0..batch.num_rows() {
        columns.iter_mut().for_each(|cells| write_cell(&mut out, |out| cells(row, out)));
        end_row(&mut out);
    }
    out
}

fn values_of(kind: &DataType) -> &DataType {
    match kind {
        DataType::Dictionary(_, values) => values_of(values),
        _ => kind,
    }
}

/// Beside text with decimal commas, 1.125 would be read as 1125, and 1.1250 is not.
fn unambiguous(mut numbers: Cells) -> Cells {
    Box::new(move |row, out| {
        let start = out.len();
        numbers(row, out);
        if let [b'-', whole @ .., b'.', _, _, _] | [whole @ .., b'.', _, _, _] = &out[start..]
            && whole.len() <= 3
        {
            out.push(b'0');
        }
    })
}

fn write_cell(out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len();
    write(out);
    if out[start..].iter().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r')) {
        let text = String::from_utf8_lossy(&out.split_off(start)).replace('"', "\"\"");
        out.extend_from_slice(format!("\"{text}\"").as_bytes());
    }
    out.push(b',');
}

fn end_row(out: &mut Vec<u8>) {
    out.pop_if(|last| *last == b',');
    out.push(b'\n');
}
