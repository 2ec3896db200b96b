//! The rows of typed columns as vertices. Most rows only add a point to a trajectory that has begun. The
//! others, such as a trajectory's first row, are spelt out for the [`Filler`].

use super::Chosen;
use super::filler::Filler;
use crate::Problem;
use crate::builder::Builder;
use crate::column::Column;
use crate::time::Stamps;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// Some rows of a table, in the columns that are in use.
pub struct Batch(pub Vec<Option<Column>>);

impl Batch {
    fn columns(&self, wanted: &[usize]) -> Vec<&Column> {
        wanted.iter().filter_map(|&column| self.0[column].as_ref()).collect()
    }
}

pub struct Pouring<'a, 'b> {
    filler: Filler,
    builder: &'a mut Builder<'b>,
    /// That of the next row.
    line: usize,
    /// The trajectory of the rows with these texts in the columns that decide it.
    known: FxHashMap<String, u32>,
    stamps: Stamps,
}

impl<'a, 'b> Pouring<'a, 'b> {
    pub fn new(filler: Filler, line: usize, builder: &'a mut Builder<'b>) -> Self {
        Self { filler, builder, line, known: FxHashMap::default(), stamps: Stamps::default() }
    }

    /// Those that a batch must have.
    pub fn columns(&self) -> Vec<usize> {
        let watched = Vec::from_iter(self.builder.watches.iter().map(|watch| watch.column));
        let filler = &self.filler;
        [
            &filler.position.all_columns(),
            &filler.deciding_columns(),
            filler.time_columns(),
            &watched,
        ]
        .concat()
    }

    pub fn add(&mut self, batch: &Batch) -> Result<(), Problem> {
        self.builder.report()?;
        let places = batch.columns(&self.filler.position.all_columns());
        let deciders = batch.columns(&self.filler.deciding_columns());
        let rows = places[0].len();
        let first_vertex = self.builder.lines().len();
        let (groups, count) = groups(&deciders, rows);
        let mut trajectories = vec![None; count];
        let points = self.filler.position.of_typed(&places);
        let has_points = !self.filler.has_lines();
        for (row, (group, point)) in groups.into_iter().zip(points).enumerate() {
            let line = self.line + row;
            let point = Some(point).filter(|own| has_points && (own.x + own.y).is_finite());
            let key = || Vec::from_iter(deciders.iter().map(|column| column.text(row))).join("\0");
            if point.is_some() && trajectories[group].is_none() {
                trajectories[group] = self.known.get(&key()).copied();
            }
            if let Some((trajectory, point)) = trajectories[group].zip(point) {
                self.builder.push_without_time(trajectory, point, line)?;
                continue;
            }
            self.spell_out(batch, &places, row)?;
            if point.is_some() {
                trajectories[group] = self.builder.trajectory_at(line);
                self.known.extend(trajectories[group].map(|trajectory| (key(), trajectory)));
            }
        }
        self.add_the_rest(batch, first_vertex)?;
        self.line += rows;
        Ok(())
    }

    #[cold]
    fn spell_out(&mut self, batch: &Batch, places: &[&Column], row: usize) -> Result<(), Problem> {
        // The columns that were not fetched must not make the row look blank.
        let texts = Vec::from_iter(
            batch.0.iter().map(|own| own.as_ref().map_or("?".into(), |own| own.text(row))),
        );
        let line = self.line + row;
        match places {
            [Column::Shapes(shapes)] if let Some(shape) = &shapes[row] => {
                let shape = self.filler.position.in_order(shape.clone());
                self.filler.add_shape(&borrowed(&texts), shape, line, self.builder)
            }
            _ => self.filler.row(&borrowed(&texts), line, self.builder),
        }
    }

    /// The times and the watched values of the vertices from the `first` on, which are those of `batch`.
    fn add_the_rest(&mut self, batch: &Batch, first: usize) -> Result<(), Problem> {
        let first_line = self.line;
        let mut watches = std::mem::take(&mut self.builder.watches);
        let rows = self.builder.lines()[first..].iter().map(|&line| line as usize - first_line);
        for watch in &mut watches {
            let column = batch.columns(&[watch.column])[0];
            let mut before = None;
            for (vertex, row) in (first..).zip(rows.clone()) {
                if before.replace(column.key(row)) != Some(column.key(row)) {
                    watch.see(vertex, &column.text(row));
                }
            }
        }
        let typed = |column: &Column| Stamps::Typed(column.pick(rows.clone()));
        let stamps = match batch.columns(self.filler.time_columns())[..] {
            _ if self.filler.has_lines() => Stamps::default(),
            [] => Stamps::Typed(Column::absent(rows.len())),
            [only @ (Column::Floats(_) | Column::Wholes(_) | Column::Times(..))] => typed(only),
            [days, clocks] if let Some(moments) = days.at(clocks) => typed(&moments),
            [only] => Stamps::Texts(rows.map(|row| only.text(row)).collect()),
            ref parts => {
                let text = |row| Vec::from_iter(parts.iter().map(|part| part.text(row))).join(" ");
                Stamps::Texts(rows.map(text).collect())
            }
        };
        self.builder.watches = watches;
        self.stamps.append(stamps)
    }

    pub fn finish(self) -> Chosen {
        // Lines have brought their own times.
        if !self.filler.has_lines() {
            self.builder.times = self.stamps;
        }
        let time = self.filler.time_columns();
        Chosen {
            id: self.filler.id_column(),
            time: time.first().copied().filter(|_| time.len() == 1),
        }
    }
}

pub fn borrowed<'a>(texts: &'a [Cow<str>]) -> Vec<&'a str> {
    texts.iter().map(AsRef::as_ref).collect()
}

/// For each of so many `rows` a number that it shares with those that agree in all `columns`, and how
/// many numbers there are.
fn groups(columns: &[&Column], rows: usize) -> (Vec<usize>, usize) {
    let mut groups = vec![0; rows];
    let mut count = 1;
    for column in columns {
        let mut numbers = FxHashMap::default();
        // Most rows are like the one before.
        let mut before = None;
        let mut number = 0;
        for (row, group) in groups.iter_mut().enumerate() {
            let key = (*group, column.key(row));
            if before.replace(key) != Some(key) {
                let next = numbers.len();
                number = *numbers.entry(key).or_insert(next);
            }
            *group = number;
        }
        count = numbers.len();
    }
    (groups, count)
}
