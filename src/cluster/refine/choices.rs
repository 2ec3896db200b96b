//! The members that one trajectory can choose from, and the shortest path that picks the best.

use crate::cluster::draft::Prices;
use crate::cluster::tuning::RIVALS;
use crate::geometry::Interval;

pub type ClusterId = u32;

/// What members are worth.
#[derive(Clone, Copy)]
pub struct Tariff {
    pub prices: Prices,
    /// Under k-centre, the radius that is paid for. No member may lie beyond it.
    pub radius: Option<f64>,
}

impl Tariff {
    /// What a member at `distance` costs, in units of the price of a vertex.
    pub fn cost(self, distance: f64) -> f64 {
        match self.radius {
            None => self.prices.distance * distance / self.prices.vertex,
            Some(radius) if distance > radius => f64::INFINITY,
            Some(_) => 0.0,
        }
    }
}

/// A member that a cluster could have.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub columns: Interval,
    pub cluster: ClusterId,
    /// What it takes off the score, in units of the price of a vertex.
    pub saving: f32,
    pub distance: f32,
}

#[derive(Default)]
pub struct Trajectory {
    /// By last column. Those of closed clusters are removed only in passing.
    pub choices: Vec<Choice>,
    pub members: Vec<Choice>,
}

impl Trajectory {
    /// Adds `new` in no order. Many centres may offer the same stretch, so when space runs out
    /// the worse offers go first.
    pub fn collect(&mut self, new: &[Choice]) {
        if self.choices.len() + new.len() > self.choices.capacity() {
            self.sort_out();
            self.choices.reserve_exact(new.len() + self.choices.len() / 2 + 8);
        }
        self.choices.extend(new);
    }

    /// Orders the choices by last column, and keeps only the best few of each stretch. The result
    /// is the same however often it was called on the way.
    pub fn sort_out(&mut self) {
        // Each centre's offers come in this order, which a stable sort makes use of.
        self.choices.sort_by_key(|choice| {
            u64::from(choice.columns.last) << 32 | u64::from(choice.columns.first)
        });
        for rivals in self
            .choices
            .chunk_by_mut(|a, b| a.columns == b.columns)
            .filter(|rivals| rivals.len() > 1)
        {
            rivals.sort_unstable_by_key(|choice| {
                u64::from(!choice.saving.max(0.0).to_bits()) << 32 | u64::from(choice.cluster)
            });
        }
        let mut rivals = 0;
        self.choices.dedup_by(|worse, kept| {
            let is_repeat = worse.columns == kept.columns && worse.cluster == kept.cluster;
            rivals =
                if worse.columns == kept.columns { rivals + usize::from(!is_repeat) } else { 0 };
            is_repeat || rivals >= RIVALS
        });
    }

    /// Picks the best members. `before` and `after` get the most that can be saved before each column
    /// from `first` on, and from that column on.
    pub fn solve(&mut self, first: u32, is_open: &[bool], before: &mut [f64], after: &mut [f64]) {
        merge(&mut self.choices, &[], is_open);
        forward(before, first, |_| true, &self.choices, &[]);
        after.fill(0.0);
        self.members.clear();
        let mut rest = self.choices.iter().rev().peekable();
        // The best path is traced backwards, and has come as far as this.
        let mut traced = after.len() - 1;
        for end in (1..after.len()).rev() {
            while let Some(choice) =
                rest.next_if(|choice| (choice.columns.last - first) as usize + 1 == end)
            {
                let (start, saving) =
                    ((choice.columns.first - first) as usize, f64::from(choice.saving));
                after[start] = after[start].max(after[end] + saving);
                if end <= traced && before[start] + saving == before[end] {
                    self.members.push(*choice);
                    traced = start;
                }
            }
            after[end - 1] = after[end - 1].max(after[end]);
        }
        self.members.reverse();
    }
}

/// Sets `best[i]` to the most that can be saved before column `first + i`. Both lists are by last
/// column; only the `old` may hold closed clusters.
pub fn forward(
    best: &mut [f64],
    first: u32,
    is_open: impl Fn(ClusterId) -> bool,
    old: &[Choice],
    new: &[Choice],
) {
    /// Raises `best` up to the end of `choice`, and there by what it saves.
    #[inline(always)]
    fn add(best: &mut [f64], reached: &mut usize, first: u32, choice: &Choice, is_open: bool) {
        let end = (choice.columns.last + 1 - first) as usize;
        while *reached < end {
            best[*reached + 1] = best[*reached];
            *reached += 1;
        }
        let saving = f64::from(choice.saving) * f64::from(u8::from(is_open));
        let with = best[(choice.columns.first - first) as usize] + saving;
        best[end] = if with > best[end] { with } else { best[end] };
    }
    let (mut reached, mut new) = (0, new.iter().peekable());
    best[0] = 0.0;
    for choice in old {
        while let Some(earlier) = new.next_if(|new| new.columns.last < choice.columns.last) {
            add(best, &mut reached, first, earlier, true);
        }
        add(best, &mut reached, first, choice, is_open(choice.cluster));
    }
    new.for_each(|choice| add(best, &mut reached, first, choice, true));
    let most = best[reached];
    best[reached..].fill(most);
}

/// Drops the `choices` of closed clusters, and adds `new`. Both are by last column.
pub fn merge(choices: &mut Vec<Choice>, new: &[Choice], is_open: &[bool]) {
    let mut kept = 0;
    for index in 0..choices.len() {
        choices[kept] = choices[index];
        kept += usize::from(is_open[choices[kept].cluster as usize]);
    }
    choices.truncate(kept);
    choices.reserve_exact(new.len());
    choices.extend(new);
    for (before, choice) in new.iter().enumerate().rev() {
        while kept > 0 && choices[kept - 1].columns.last > choice.columns.last {
            choices[kept + before] = choices[kept - 1];
            kept -= 1;
        }
        choices[kept + before] = *choice;
    }
}
