use anyhow::{Result, bail};
use std::path::PathBuf;
use subtraj_engine::synth::Recipe;
use subtraj_formats::{file, plain_text};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// The paper's synthetic data: TSP tours through parts of one domain
    Tours,
    /// Densely sampled tracks across one junction, in the shape of UniD
    Junction,
    /// Trips through grids of streets
    Streets,
}

/// Generate a data set; the same seed gives the same bytes everywhere
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  subtraj synth --domain 200 --trajectories 50 --percent 90 --seed 1 --output a-90.txt
  subtraj synth --kind streets --trajectories 200 --output streets.txt")]
pub struct Args {
    #[arg(long, default_value = "tours")]
    kind: Kind,
    /// For tours: the points of the domain
    #[arg(long, value_name = "N")]
    domain: Option<u32>,
    /// Trajectories; for streets, in each town
    #[arg(long, value_name = "K")]
    trajectories: u32,
    /// For tours: the share of the domain that each visits
    #[arg(long, value_name = "P")]
    percent: Option<f64>,
    /// For streets: towns side by side [default: 1]
    #[arg(long, value_name = "N")]
    towns: Option<u32>,
    /// For streets: vertices every 30 m [default: 1]
    #[arg(long, value_name = "N")]
    rate: Option<u32>,
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Written as `id t x y`
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let Self { trajectories, seed, .. } = self;
        let recipe = match (self.kind, self.domain, self.percent, self.towns, self.rate) {
            (Kind::Tours, Some(domain), Some(percent), None, None) => {
                Recipe::Tours { domain, trajectories, percent, seed }
            }
            (Kind::Junction, None, None, None, None) => Recipe::Junction { trajectories, seed },
            (Kind::Streets, None, None, towns, rate) => Recipe::Streets {
                trajectories,
                towns: towns.unwrap_or(1),
                rate: rate.unwrap_or(1),
                seed,
            },
            _ => bail!("tours need --domain and --percent; only streets take --towns and --rate"),
        };
        Ok(file::replace(&self.output, plain_text(&recipe.generate()?))?)
    }
}
