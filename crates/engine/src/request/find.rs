//! An exact search for one cluster, or for the front.

use crate::baseline::{Design, find_longest_by};
use crate::message::{Message, Setting};
use crate::{Cluster, Dataset, Monitor, Progress, message};

/// A search's pace is judged once it has taken this many steps, which is a few seconds: a step takes
/// 3 to 10 ns.
const FIRST_STEPS: u64 = 400_000_000;
/// A search is refused if at that pace it would take more steps than this, which is an hour or more.
const MOST_STEPS: f64 = 1e12;

#[derive(Clone, Copy)]
pub struct FindRequest {
    pub delta: f64,
    pub goal: Goal,
    /// Whether to go on with a search that is expected to take an hour or more.
    pub is_patient: bool,
}

#[derive(Clone, Copy)]
pub enum Goal {
    /// SC(m, max), by our search or in an earlier program's design.
    Longest { size: usize, design: Option<Design> },
    /// SC(max, ℓ).
    Largest { length: usize },
    /// PSC's front.
    Front,
}

impl Goal {
    /// The one of the three that was asked for.
    pub fn one_of(
        size: Option<usize>,
        length: Option<usize>,
        pareto: bool,
    ) -> Result<Self, Message> {
        use Setting::{Length, Pareto, Size};
        match (size, length, pareto) {
            (Some(size), None, false) => Ok(Self::Longest { size, design: None }),
            (None, Some(length), false) => Ok(Self::Largest { length }),
            (None, None, true) => Ok(Self::Front),
            _ => Err(message!["pass exactly one of ", Size, ", ", Length, " and ", Pareto]),
        }
    }
}

impl std::fmt::Display for Goal {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Longest { size, .. } => write!(formatter, "size={size}"),
            Self::Largest { length } => write!(formatter, "length={length}"),
            Self::Front => formatter.write_str("pareto"),
        }
    }
}

impl FindRequest {
    pub fn find(self, data: &Dataset, caller: &Monitor) -> Result<Vec<Cluster>, Message> {
        let Self { delta, goal, is_patient } = self;
        let is_hopeless = |progress| {
            matches!(progress, Progress::Searching { done, steps, .. }
                if steps >= FIRST_STEPS && steps as f64 >= done * MOST_STEPS)
        };
        let go_on = |progress| caller.report(progress) && (is_patient || !is_hopeless(progress));
        let monitor = Monitor::new(&go_on);
        let found = match goal {
            Goal::Longest { size, design: Some(design) } => {
                Ok(Vec::from_iter(find_longest_by(design, data, delta, size)?))
            }
            Goal::Longest { size, .. } => {
                monitor.find_longest(data, delta, size).map(Vec::from_iter)
            }
            Goal::Largest { length } => {
                monitor.find_largest(data, delta, length).map(Vec::from_iter)
            }
            Goal::Front => monitor.find_front(data, delta),
        };
        if monitor.is_cancelled() && !caller.is_cancelled() {
            return Err(message![
                "at its pace so far this search would take an hour or more, because very many long \
                 centres are almost equally good; lower ",
                Setting::Delta,
                ", keep fewer vertices, or pass ",
                Setting::Patient,
                " to let it run",
            ]);
        }
        found.map_err(|error| error.message())
    }

    /// For the header of an output file.
    pub fn describe(self) -> String {
        format!("find delta={} {}", self.delta, self.goal)
    }
}
