//! The first row of a sweep: all columns near one point.
//!
//! Whether a column is near is as good as random, so the tests only collect bits. No branch waits
//! for them, and the processor can fetch many blocks at once.

use super::{FreeSpace, Run, Sweep};
use crate::geometry::simd::{Kernel, Lanes};
use crate::geometry::{BLOCK, Curves, Grid, Point};

/// Where a query would read more than one entry in this many columns, scanning boxes is faster.
const CROWDED: usize = 16;
const WORD: usize = u64::BITS as usize;

pub struct FirstRow<'a> {
    pub sweep: &'a mut Sweep,
    pub space: FreeSpace<'a>,
    pub p: Point,
}

impl Kernel for FirstRow<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, lanes: impl Lanes) {
        let Self { sweep, space: space @ FreeSpace { curves, limit, grid, .. }, p } = self;
        let runs = &mut sweep.runs;
        runs.clear();
        let count = grid.map_or(0, |grid| grid.population(p, limit.sqrt()));
        let Some(grid) = grid.filter(|_| count * CROWDED < curves.width()) else {
            scan(lanes, curves, p, limit, runs);
            sweep.steps += (2 * runs.len() + curves.width() / 48) as u64;
            return;
        };
        let blocks = sweep.near.test(lanes, space, grid, p, count);
        sweep.near.drain_into(blocks, runs);
        sweep.steps += (count / 2 + blocks / 2) as u64 + 8;
    }
}

/// Without an index, only the bounding boxes spare tests.
#[inline(always)]
fn scan(lanes: impl Lanes, curves: &Curves, p: Point, limit: f64, runs: &mut Vec<Run>) {
    let mut column = curves.skip_far(0, p, limit);
    while column < curves.width() - Curves::MARGIN {
        let near = curves.coordinates().near::<4>(lanes, column, p, limit);
        append(runs, column, near.into());
        column += 4 * BLOCK;
        if near == 0 {
            column = curves.skip_far(column, p, limit);
        } else if let (u32::MAX, Some(run)) = (near, runs.last_mut()) {
            column = curves.skip_near(column, p, limit);
            *run = Run::free(run.first, column as u32 - 1);
        }
    }
}

/// Adds the columns `base + i`, for each bit `i` of `near`.
#[inline(always)]
fn append(runs: &mut Vec<Run>, base: usize, near: u64) {
    let base = base as u32;
    let mut firsts = near & !(near << 1);
    let mut lasts = near & !(near >> 1);
    let take = |bits: &mut u64| {
        let lowest = bits.trailing_zeros();
        *bits &= *bits - 1;
        base + lowest
    };
    if let Some(run) = runs.last_mut().filter(|run| (near & 1 == 1) & (run.last + 1 == base)) {
        take(&mut firsts);
        *run = Run::free(run.first, take(&mut lasts));
    }
    while firsts != 0 {
        runs.push(Run::free(take(&mut firsts), take(&mut lasts)));
    }
}

/// The columns that the grid finds near a point. It puts them in order, in time near their number.
#[derive(Default)]
pub struct NearColumns {
    /// The blocks that were tested, and space for more.
    listed: Vec<u32>,
    /// For each block, a bit for each column. All are 0 between two rows.
    blocks: Vec<u8>,
    /// A bit for each word's worth of `blocks` that is not zero.
    used: Vec<u64>,
}

impl NearColumns {
    /// Tests the blocks of the grid's `entries` around `p`, and returns their number.
    #[inline(always)]
    fn test(
        &mut self,
        lanes: impl Lanes,
        space: FreeSpace,
        grid: &Grid,
        p: Point,
        entries: usize,
    ) -> usize {
        let FreeSpace { curves, limit, mirrored, .. } = space;
        let width = curves.width();
        let last_block = curves.width() / BLOCK - 1;
        if self.blocks.len() * BLOCK < width {
            self.blocks.resize(width.next_multiple_of(WORD) / BLOCK, 0);
            self.used.resize(width.div_ceil(WORD * WORD), 0);
        }
        self.listed.resize(self.listed.len().max(entries), 0);
        // The grid names a block once for each of its cells, and knows nothing of removals.
        let marks = &mut self.blocks[..];
        let listed = &mut self.listed[..];
        let mut distinct = 0;
        grid.around(
            p,
            limit.sqrt(),
            #[inline(always)]
            |blocks| {
                for &block in blocks {
                    let block = if mirrored { last_block - block as usize } else { block as usize };
                    let is_present = curves.has_any_of(block);
                    let is_new = std::mem::replace(&mut marks[block], is_present.into()) == 0;
                    listed[distinct] = block as u32;
                    distinct += usize::from(is_new & is_present);
                }
            },
        );
        let columns = curves.coordinates();
        for block in listed[..distinct].iter().map(|&block| block as usize) {
            marks[block] = columns.near::<1>(lanes, block * BLOCK, p, limit) as u8;
        }
        distinct
    }

    /// Gives up the near columns of so many `tested` blocks.
    #[inline(always)]
    fn drain_into(&mut self, tested: usize, runs: &mut Vec<Run>) {
        let blocks = &mut self.blocks[..];
        let used = &mut self.used[..];
        for block in self.listed[..tested].iter().map(|&block| block as usize) {
            let word = block * BLOCK / WORD;
            used[word / WORD] |= u64::from(blocks[block] != 0) << (word % WORD);
        }
        let words = blocks.as_chunks_mut().0;
        for (group, used) in used.iter_mut().enumerate() {
            while *used != 0 {
                let word = group * WORD + used.trailing_zeros() as usize;
                *used &= *used - 1;
                append(runs, word * WORD, u64::from_le_bytes(std::mem::take(&mut words[word])));
            }
        }
    }
}
