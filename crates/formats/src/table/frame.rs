//! A table of typed columns: Parquet, or a data frame in memory. Its first rows are spelt out, without
//! loss, so that the same code chooses its columns as a text's. Then only the chosen ones are fetched, a
//! batch at a time, and their values keep their types.

use super::pouring::{Batch, Pouring, borrowed};
use super::{Head, MOST_COLUMNS, SAMPLE};
use crate::arrow::{self, Cells, Geometry};
use crate::builder::{Builder, Origin, too_much};
use crate::collection::Collection;
use crate::column::Column;
use crate::error::Numbering;
use crate::strings::Strings;
use crate::{FileError, Input, Problem, ReadOptions};
use std::path::Path;
use subtraj_engine::Monitor;

/// Takes the next rows of some columns.
pub type Visit<'a> = dyn FnMut(Vec<Cells>) -> Result<(), Problem> + 'a;
/// Visits so many first rows of these columns, which come in their order. The first batch has 5000 rows
/// or more, unless it has all.
type Scan<'a> = dyn Fn(&[usize], usize, &mut Visit) -> Result<(), Problem> + 'a;

pub struct Frame<'a> {
    /// What errors call it.
    pub name: &'a str,
    /// Of its columns; empty if they have none.
    pub names: Vec<String>,
    pub width: usize,
    pub rows: usize,
    /// Of several columns of geometry, the one that counts.
    pub geometry: Option<usize>,
    /// GeoParquet's description of the table, as JSON.
    pub geo: Option<String>,
    pub scan: &'a Scan<'a>,
}

/// The columns whose values are the ids, and the times, where that is a single column.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Chosen {
    pub id: Option<usize>,
    pub time: Option<usize>,
}

/// A column as the table has it. A struct in the frame gives one for each of its members.
enum Leaf<'a> {
    Whole {
        root: usize,
        geometry: Option<Geometry>,
    },
    Member {
        root: usize,
        name: String,
    },
    /// Its value is in the name of a folder.
    Partition(&'a str),
}

impl Leaf<'_> {
    fn root(&self) -> Option<usize> {
        match *self {
            Self::Whole { root, .. } | Self::Member { root, .. } => Some(root),
            Self::Partition(_) => None,
        }
    }

    /// From a `batch` of the frame's columns `roots`.
    fn column(&self, roots: &[usize], batch: &[Cells]) -> Column {
        let rows = batch[0].array.len();
        let cells = |root: &usize| &batch[roots.binary_search(root).expect("its root was fetched")];
        match self {
            Self::Whole { root, geometry: Some(geometry) } => geometry.column(&cells(root).array),
            Self::Whole { root, geometry: None } => arrow::column(&cells(root).array),
            Self::Member { root, name } => {
                let member = cells(root)
                    .clone()
                    .leaves(String::new())
                    .into_iter()
                    .find(|own| own.0 == *name);
                member.map_or(Column::absent(rows), |own| arrow::column(&own.1))
            }
            Self::Partition(value) => Column::Words(vec![0; rows], Strings::from_iter([value])),
        }
    }
}

impl Frame<'_> {
    /// The line of the first row, as in a file with a header.
    pub const FIRST_LINE: usize = 2;

    pub fn read(
        &self,
        options: &ReadOptions,
        monitor: &Monitor,
    ) -> Result<(Input, Chosen), FileError> {
        let name = Path::new(self.name);
        let origin = Origin { numbering: Numbering::Rows, ..Origin::ALONE };
        let in_frame = |problem: Problem| problem.numbered_by(Numbering::Rows).in_file(name);
        let mut collection =
            Collection::new(options, monitor, Default::default()).map_err(in_frame)?;
        let mut chosen = Chosen::default();
        let read = |builder: &mut Builder| {
            self.fill("a table", Self::FIRST_LINE, builder).map(|own| chosen = own)
        };
        collection.add_by(name, origin, read).map_err(in_frame)?;
        // A further column may have turned out to be part of the id.
        let id = collection.last_table().map(|table| &table.id[..]);
        chosen.id =
            chosen.id.filter(|&own| self.names.is_empty() || id == Some(&self.names[own..=own]));
        Ok((collection.finish(name)?, chosen))
    }

    /// `form` is what the notes call it.
    pub(crate) fn fill(
        &self,
        form: &str,
        first_line: usize,
        builder: &mut Builder,
    ) -> Result<Chosen, Problem> {
        if self.rows > 1 << 30 {
            return Err(too_much());
        }
        let all = Vec::from_iter(0..self.width);
        let mut first = Vec::new();
        if self.rows > 0 && self.width > 0 {
            (self.scan)(&all, self.rows.min(SAMPLE), &mut |batch| {
                first = batch;
                Ok(())
            })?;
        }
        let rows = first.first().ok_or_else(|| Problem::new("there are no rows"))?.array.len();
        let (head, leaves) = self.head(form, &first, builder);
        let columns = Vec::from_iter(leaves.iter().map(|leaf| leaf.column(&all, &first)));
        let texts = Vec::from_iter(
            (0..rows).map(|row| Vec::from_iter(columns.iter().map(|own| own.text(row)))),
        );
        let filler = head.choose(
            &Vec::from_iter(texts.iter().map(|row| borrowed(row))),
            rows == self.rows,
            builder,
        )?;

        let mut pouring = Pouring::new(filler, first_line, builder);
        let used = pouring.columns();
        let mut roots = Vec::from_iter(used.iter().filter_map(|&leaf| leaves[leaf].root()));
        roots.sort_unstable();
        roots.dedup();
        if roots.is_empty() {
            return Err(Problem::new("the positions cannot be the names of folders"));
        }
        (self.scan)(&roots, self.rows, &mut |batch| {
            if batch.iter().any(|cells| cells.array.len() != batch[0].array.len()) {
                return Err(Problem::new("the columns differ in length"));
            }
            let column = |leaf| used.contains(&leaf).then(|| leaves[leaf].column(&roots, &batch));
            pouring.add(&Batch((0..leaves.len()).map(column).collect()))
        })?;
        let whole = |leaf: usize| {
            leaves[leaf].root().filter(|_| matches!(leaves[leaf], Leaf::Whole { .. }))
        };
        let Chosen { id, time } = pouring.finish();
        Ok(Chosen { id: id.and_then(whole), time: time.and_then(whole) })
    }

    fn head<'a>(
        &self,
        form: &str,
        first: &[Cells],
        builder: &Builder<'a>,
    ) -> (Head, Vec<Leaf<'a>>) {
        let geo: serde_json::Value =
            self.geo.as_ref().and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
        let mut head = Head::named(form, Vec::new());
        let mut leaves = Vec::new();
        let mut rank = None;
        for (root, cells) in first.iter().enumerate() {
            let name = self.names.get(root);
            let geometry = Geometry::of(&cells.field, &geo);
            if let Some(geometry) = &geometry {
                let is_asked_for = name.is_some() && name == builder.options.geometry.as_ref();
                let is_primary =
                    self.geometry == Some(root) || geo["primary_column"] == **cells.field.name();
                if rank < Some((is_asked_for, is_primary)) {
                    rank = Some((is_asked_for, is_primary));
                    head.geometry = Some(leaves.len());
                    head.system = geometry.system.clone();
                }
            }
            match name.filter(|_| geometry.is_none() && cells.is_struct()) {
                Some(outer) => {
                    for (name, _) in
                        cells.clone().leaves(String::new()).into_iter().take(MOST_COLUMNS)
                    {
                        head.names.push(format!("{outer}{name}"));
                        leaves.push(Leaf::Member { root, name });
                    }
                }
                None => {
                    head.names.extend(name.cloned());
                    leaves.push(Leaf::Whole { root, geometry });
                }
            }
        }
        head.width = leaves.len();
        leaves.extend(head.add_partition(builder.origin).into_iter().map(Leaf::Partition));
        (head, leaves)
    }
}
