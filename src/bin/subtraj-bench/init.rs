use std::path::PathBuf;
use subtraj::internal::print;

/// Write the paper's experiments into a folder
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  subtraj-bench init paper && cd paper && subtraj-bench reproduce"
)]
pub struct Args {
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        subtraj::harness::scaffold::write(&self.folder)?;
        print(format!(
            "wrote the experiments to {0}; next, `cd {0}` and `subtraj-bench reproduce`",
            self.folder.display()
        ))
    }
}
