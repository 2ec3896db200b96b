use std::path::PathBuf;
use subtraj::cli::print;

/// Write the paper's experiments into a folder, and a check of your own solver for CI
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  subtraj-bench init paper && cd paper && subtraj-bench reproduce\n  subtraj-bench init bench && sh bench/ci/check.sh --renew && sh bench/ci/check.sh"
)]
pub struct Args {
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        crate::scaffold::write(&self.folder)?;
        print(format!(
            "wrote the experiments to {0}; next, `cd {0}` and `subtraj-bench reproduce`\n\
            to guard a solver of your own in CI, name it in {0}/ci/solver.yaml and run `sh {0}/ci/check.sh --renew`",
            self.folder.display()
        ))
    }
}
