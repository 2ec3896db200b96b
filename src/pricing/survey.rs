//! What a pass over some centres found: the most that disjoint ones make, and which are promising.

use super::tuning::*;
use std::cmp::Reverse;
use std::ops::Range;

/// By trajectory, the centres whose prefixes a pass prices.
pub type Agenda = Vec<Vec<Range<usize>>>;

/// What a pass found.
#[derive(Default)]
pub struct Survey {
    /// The most that pairwise disjoint centres make.
    pub profit: i128,
    /// Those centres, and a few more of the most profitable, each with its profit.
    pub promising: Vec<(i64, Range<usize>)>,
    /// The part of the agenda that holds all centres with a profit.
    pub profitable: Agenda,
}

impl Survey {
    /// Of one trajectory, `own`, from the `profits` of the prefixes of `longest`.
    pub fn new(own: Range<usize>, longest: &[Range<usize>], profits: &[Vec<i64>]) -> Self {
        // By position: the most that centres before it make, and the last of them.
        let mut best = vec![(0i128, 0..0); own.len() + 1];
        let (mut leaders, mut profitable, mut settled) = (Vec::new(), Vec::new(), 0);
        let mut settle = |best: &mut [(i128, Range<usize>)], position: usize| {
            for at in std::mem::replace(&mut settled, position)..position {
                if best[at].0 >= best[at + 1].0 {
                    best[at + 1] = best[at].clone();
                }
            }
        };
        for (&Range { start, .. }, profits) in longest.iter().zip(profits) {
            settle(&mut best, start - own.start);
            let before = best[start - own.start].0;
            for (end, &profit) in (start + 1..).zip(profits) {
                if before + i128::from(profit) > best[end - own.start].0 {
                    best[end - own.start] = (before + i128::from(profit), start..end);
                }
            }
            if let Some(last) = profits.iter().rposition(|&profit| profit > 0) {
                profitable.push(start..start + last + 1);
                leaders.extend(
                    profits
                        .iter()
                        .zip(start + 1..)
                        .max()
                        .map(|(&profit, end)| (profit, start..end)),
                );
            }
        }
        settle(&mut best, own.len());
        leaders.sort_by_key(|leader| Reverse(leader.0));
        leaders.truncate(EXTRA);
        let mut promising = leaders;
        let mut last = best[own.len()].1.clone();
        while !last.is_empty() {
            let (earlier, before) = best[last.start - own.start].clone();
            promising.push(((best[last.end - own.start].0 - earlier) as i64, last));
            last = before;
        }
        Self { profit: best[own.len()].0, promising, profitable: vec![profitable] }
    }
}
