//! What a scan over some centres found: the most that disjoint ones make, and which are promising.

use crate::schedule;
use std::ops::Range;

/// By trajectory, the centres whose prefixes a scan prices.
pub type CentreList = Vec<Vec<Range<usize>>>;

/// What a scan found.
#[derive(Default)]
pub struct Findings {
    /// The most that pairwise disjoint centres make.
    pub profit: i128,
    /// Those centres, each with its profit.
    pub promising: Vec<(i64, Range<usize>)>,
    /// The part of the centres that holds all centres with a profit.
    pub profitable: CentreList,
}

impl Findings {
    /// Of one trajectory, `own`, from the `profits` of the prefixes of `longest`.
    pub fn new(own: Range<usize>, longest: &[Range<usize>], profits: &[Vec<i64>]) -> Self {
        let mut paying = Vec::new();
        let mut profitable = Vec::new();
        for (&Range { start, .. }, profits) in longest.iter().zip(profits) {
            let prefixes = profits.iter().copied().zip(start + 1..).filter(|prefix| prefix.0 > 0);
            paying.extend(prefixes.clone().map(|(profit, end)| (profit, start..end)));
            profitable.extend(prefixes.last().map(|(_, end)| start..end));
        }
        paying.sort_by_key(|(_, centre)| centre.end);
        let interval = |(profit, centre): &(i64, Range<usize>)| {
            (centre.start - own.start..centre.end - own.start, i128::from(*profit))
        };
        let mut before = vec![0; own.len() + 1];
        let profit = schedule::best_before(&mut before, paying.iter().map(interval));
        let chosen = schedule::chosen(&before, paying.iter().map(interval));
        let promising = chosen.map(|index| paying[index].clone()).collect();
        Self { profit, promising, profitable: vec![profitable] }
    }
}
