//! A clustering as CSV, one row a member.

use super::Member;
use crate::Input;
use std::borrow::Cow;
use subtraj_engine::Cluster;

const HEADER: [&str; 9] = [
    "cluster",
    "is_centre",
    "id",
    "trajectory",
    "first",
    "last",
    "start_time",
    "end_time",
    "distance",
];

/// `text` for a CSV cell. What a spreadsheet would run as a formula gets an apostrophe before it.
pub fn csv_text(text: &str) -> Cow<'_, str> {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula && !text.parse().is_ok_and(f64::is_finite) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

pub fn write(input: &Input, clusters: &[Cluster]) -> csv::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    writer.write_record(HEADER)?;
    for (_, member) in Member::all(input, clusters) {
        let id = &csv_text(member.id);
        let [start_time, end_time] =
            [&member.start_time, &member.end_time].map(|time| csv_text(time).into_owned().into());
        writer.serialize(Member { id, start_time, end_time, ..member })?;
    }
    Ok(writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
}
