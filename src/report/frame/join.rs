//! The inner join. `DataFrame::join` is generic, so all of polars' joins would be compiled with this
//! crate, at its level of optimisation. This calls the one that polars has compiled already.

use super::Frame;
use anyhow::{Result, ensure};
use polars::prelude::*;

/// After a join, the other frame's columns end in this where their names are taken.
const OTHER: &str = "_other";

impl Frame {
    /// Every pair of rows that agree in the columns `on`, in this frame's order and then the other's.
    /// Empty values agree with each other.
    pub fn join(&self, other: &Self, on: &[&str]) -> Result<Self> {
        let (own_keys, other_keys) = (self.0.select(on)?, other.0.select(on)?);
        ensure!(own_keys.dtypes() == other_keys.dtypes(), "the columns {on:?} differ in type");
        let (rows, matches) =
            private_left_join_multiple_keys(own_keys.columns(), other_keys.columns(), true)?;
        let mut pairs: Vec<_> = rows
            .into_iter()
            .zip(matches)
            .filter(|(_, found)| !found.is_null_idx())
            .map(|(row, found)| (row as usize, found.idx() as usize))
            .collect();
        pairs.sort_unstable();
        let own = self.take(pairs.iter().map(|pair| pair.0))?;
        let mut rest = other.take(pairs.iter().map(|pair| pair.1))?.0;
        for key in on {
            rest.drop_in_place(key)?;
        }
        Ok(Self(_finish_join(own.0, rest, Some(OTHER.into()))?))
    }
}

#[cfg(test)]
mod tests {
    use crate::report::frame::{Frame, Values};
    use crate::testing::seeds;
    use rand::RngExt;

    #[test]
    fn a_join_has_the_pairs_of_two_nested_loops() {
        let mut joined = 0;
        for mut random in seeds(50) {
            let [left, right] = [(); 2].map(|()| {
                let count = random.random_range(0..12);
                let row = |row: u32| {
                    (
                        random.random_range(0..3u8),
                        random.random_range(0..3u64).checked_sub(1),
                        f64::from(row),
                    )
                };
                (0..count).map(row).collect::<Vec<_>>()
            });
            let [a, b] = [&left, &right].map(|rows| {
                Frame::new([
                    ("name", Values::text(rows, |row| row.0)),
                    ("size", Values::integers(rows, |row| row.1)),
                    ("row", Values::numbers(rows, |row| Some(row.2))),
                ])
                .unwrap()
            });
            let mut expected = (Vec::new(), Vec::new());
            for own in &left {
                let matches = right.iter().filter(|other| (own.0, own.1) == (other.0, other.1));
                expected.extend(matches.map(|other| (Some(own.2), Some(other.2))));
            }
            let both = a.join(&b, &["name", "size"]).unwrap();
            assert_eq!(
                (both.numbers("row").unwrap(), both.numbers("row_other").unwrap()),
                expected
            );
            joined += both.height();
        }
        assert!(joined > 100);
    }
}
