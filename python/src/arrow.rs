//! Takes a column from any Python object with Arrow's C stream interface, or from NumPy's plain numbers.

#![allow(unsafe_code, reason = "a stream is handed over as a pointer")]

use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::{ArrayRef, Float64Array, Int64Array, RecordBatchReader};
use arrow_schema::Field;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use std::sync::Arc;
use subtraj_formats::Cells;

pub fn cells_of(values: &Bound<PyAny>) -> anyhow::Result<Cells> {
    let array: ArrayRef = if let Ok(floats) = values.extract::<PyReadonlyArray1<f64>>() {
        Arc::new(Float64Array::from(floats.as_array().to_vec()))
    } else if let Ok(wholes) = values.extract::<PyReadonlyArray1<i64>>() {
        Arc::new(Int64Array::from(wholes.as_array().to_vec()))
    } else {
        return first_column(values);
    };
    Ok(Cells { field: Field::new("", array.data_type().clone(), false).into(), array })
}

fn first_column(table: &Bound<PyAny>) -> anyhow::Result<Cells> {
    let capsule =
        table.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>().map_err(PyErr::from)?;
    let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: By Arrow's protocol a capsule of this name points to a valid stream. `from_raw` moves
    // that out and leaves a released one, which the capsule's destructor passes over.
    let reader = unsafe { RecordBatchStreamReader::from_raw(stream.as_ptr().cast()) }?;
    let field = reader.schema().fields().first().cloned();
    let field = field.ok_or_else(|| anyhow::anyhow!("there is no column"))?;
    let chunks =
        reader.map(|batch| Ok(batch?.column(0).clone())).collect::<anyhow::Result<Vec<_>>>()?;
    let array = arrow_select::concat::concat(&Vec::from_iter(chunks.iter().map(AsRef::as_ref)))?;
    Ok(Cells { field, array })
}
