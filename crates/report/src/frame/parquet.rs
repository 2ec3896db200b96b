//! Writes a frame as Parquet with polars' own encoder. Its `ParquetWriter` is not used, as that
//! builds five compression libraries, two of them from C, and has no choice of layout.

use anyhow::Result;
use polars::prelude::*;
use polars_parquet::write::{
    CompressionOptions, FileWriter, Version, WriteOptions, get_dtype_encoding, row_group_iter,
};

/// The file's bytes. All rows are in one group.
pub fn encode(frame: &DataFrame) -> Result<Vec<u8>> {
    let options = WriteOptions {
        statistics: Default::default(),
        version: Version::V1,
        compression: CompressionOptions::Snappy,
        data_page_size: None,
    };
    // The newest layout stores text as views, which pyarrow can neither filter nor sort.
    let layout = CompatLevel::oldest();
    let schema = frame.schema().to_arrow(layout);
    let encodings: Vec<_> =
        schema.iter_values().map(|field| get_dtype_encoding(field.dtype())).collect();
    let mut writer = FileWriter::try_new(Vec::new(), schema, options)?;
    let fields = writer.parquet_schema().fields().to_vec();
    let mut whole = frame.clone();
    for rows in whole.rechunk_mut().iter_chunks(layout, false) {
        let height = rows.len() as u64;
        let columns = row_group_iter(rows, encodings.clone().into(), fields.clone(), options);
        writer.write(height, columns)?;
    }
    writer.end(None)?;
    Ok(writer.into_inner())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_footer_counts_the_rows_of_all_chunks_and_of_none() {
        let part = df!("name" => ["a", "b"], "score" => [Some(1.5), None]).unwrap();
        for (frame, rows) in [(part.vstack(&part).unwrap(), 4), (part.clear(), 0)] {
            let mut file = std::io::Cursor::new(encode(&frame).unwrap());
            let footer = polars_parquet::read::read_metadata(&mut file).unwrap();
            assert_eq!((footer.num_rows, footer.schema().fields().len()), (rows, 2));
        }
    }
}
