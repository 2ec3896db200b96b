//! Generated data sets.
//!
//! A recipe gives the same bytes on every platform: the random stream is ChaCha8, and all
//! arithmetic is of the kind that IEEE 754 fixes exactly, with no sines or logarithms.

mod tours;
mod traffic;
mod tsp;

use crate::InvalidParameter;
use crate::geometry::{Dataset, Point};
use crate::message::Setting;
use crate::parameter::Subject;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

/// More vertices than this are taken for a slip of the finger.
const MOST_VERTICES: f64 = 1e8;

/// What to generate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Recipe {
    /// The paper's Synthetic-A and -B: TSP tours, each through `percent` of `domain` points.
    Tours { domain: u32, trajectories: u32, percent: f64, seed: u64 },
    /// Densely sampled tracks across one junction, in the shape of UniD.
    Junction { trajectories: u32, seed: u64 },
    /// Trips in `towns` street grids, `trajectories` in each, with `rate` vertices every 30 m.
    Streets { trajectories: u32, towns: u32, rate: u32, seed: u64 },
}

impl Recipe {
    pub fn generate(self) -> Result<Dataset, InvalidParameter> {
        self.check()?;
        let (Self::Tours { seed, .. } | Self::Junction { seed, .. } | Self::Streets { seed, .. }) =
            self;
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let trajectories = match self {
            Self::Tours { domain, trajectories, percent, .. } => {
                tours::tours(random, domain, trajectories, percent)
            }
            Self::Junction { trajectories, .. } => {
                (0..trajectories).map(|_| traffic::crossing(random)).collect()
            }
            Self::Streets { trajectories, towns, rate, .. } => (0..trajectories * towns)
                .map(|index| traffic::trip(seed, index, index / trajectories, rate))
                .collect(),
        };
        Ok(Dataset::new(trajectories)
            .expect("a checked recipe gives finite, non-empty trajectories"))
    }

    pub fn trajectory_count(self) -> usize {
        match self {
            Self::Tours { trajectories, .. } | Self::Junction { trajectories, .. } => {
                trajectories as usize
            }
            Self::Streets { trajectories, towns, .. } => trajectories as usize * towns as usize,
        }
    }

    pub fn check(self) -> Result<(), InvalidParameter> {
        let count =
            |name, value: u32| InvalidParameter::check_count(name, value as usize).map(f64::from);
        let vertices = match self {
            Self::Tours { domain, trajectories, percent, .. } => {
                InvalidParameter::unless(
                    percent > 0.0 && percent <= 100.0,
                    Setting::Percent,
                    "above 0 and at most 100",
                )?;
                count(Setting::Domain, domain)? * count(Setting::Trajectories, trajectories)?
            }
            Self::Junction { trajectories, .. } => {
                600.0 * count(Setting::Trajectories, trajectories)?
            }
            Self::Streets { trajectories, towns, rate, .. } => {
                100.0
                    * count(Setting::Trajectories, trajectories)?
                    * count(Setting::Towns, towns)?
                    * count(Setting::Rate, rate)?
            }
        };
        InvalidParameter::unless(
            vertices <= MOST_VERTICES,
            Subject::Other("the data set"),
            "at most 100 million vertices",
        )
    }
}

/// `from`, moved by `length` in a uniform direction.
fn step(random: &mut ChaCha8Rng, from: Point, length: f64) -> Point {
    loop {
        let [x, y] = [(); 2].map(|()| 2.0 * random.random::<f64>() - 1.0);
        let norm = Point::new(x, y).distance(Point::default());
        if norm > 0.0 && norm <= 1.0 {
            return Point::new(from.x + length * x / norm, from.y + length * y / norm);
        }
    }
}
