//! The inner join.

use super::Frame;
use anyhow::Result;
use polars::prelude::*;

/// After a join, the other frame's columns end in this where their names are taken.
const OTHER: &str = "_other";

impl Frame {
    /// Every pair of rows that agree in the columns `on`, in this frame's order and then the other's.
    /// Empty values agree with each other.
    pub fn join(&self, other: &Self, on: &[&str]) -> Result<Self> {
        let mut how = JoinArgs::new(JoinType::Inner).with_suffix(Some(OTHER.into()));
        how.nulls_equal = true;
        how.maintain_order = MaintainOrderJoin::LeftRight;
        Ok(Self(self.0.join(&other.0, on, on, how, None)?))
    }
}

#[cfg(test)]
mod tests {
    use crate::frame::{Frame, Values};
    use rand::RngExt;
    use subtraj_engine::testing::seeds;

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
