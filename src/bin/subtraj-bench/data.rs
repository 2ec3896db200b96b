use anstream::eprintln;
use anyhow::{Result, anyhow, ensure};
use std::path::{Path, PathBuf};
use subtraj::cli::print;
use subtraj_harness::data::{Catalogue, Source, fetch};

/// List the data sets, or fetch some
///
/// Real sets are looked for in the folder SUBTRAJ_DATA, and then in the cache (SUBTRAJ_CACHE).
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  subtraj-bench data list\n  subtraj-bench data fetch athens-small chicago-4"
)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
    /// The folder whose datasets.yaml adds to the built-in catalogue [default: experiments]
    #[arg(long, value_name = "DIR", global = true)]
    catalogue: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Show where each set is, or how to get it
    List,
    /// Download real sets into the cache, or generate synthetic ones
    Fetch {
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
}

impl Args {
    pub fn run(self) -> Result<()> {
        if let Some(folder) = &self.catalogue {
            ensure!(folder.is_dir(), "{} is no folder", folder.display());
        }
        let folder = self.catalogue.unwrap_or("experiments".into());
        let catalogue =
            Catalogue::beside(&folder.canonicalize().or(std::path::absolute(&folder))?)?;
        let Action::Fetch { names } = self.action else {
            return catalogue.0.iter().try_for_each(|(name, all)| {
                print(format!("{name:24}{}", whereabouts(&all[0].source)))
            });
        };
        let mut sources = Vec::new();
        for name in &names {
            let variants = catalogue.variants(name).map_err(|cause| anyhow!(cause))?;
            sources.extend(variants.into_iter().map(|variant| (name, variant.source)));
        }
        let mut failures = 0;
        for (name, source) in sources {
            let path = match &source {
                Source::Published(published) => {
                    published.find().map_or_else(|| fetch(published), Ok)
                }
                _ => {
                    source.provide(Path::new("synth"))?.ok_or_else(|| anyhow!("{name} is missing"))
                }
            };
            match path {
                Ok(path) => print(format!("{name}: {}", path.display()))?,
                Err(error) => {
                    eprintln!("error: {error:#}");
                    failures += 1;
                }
            }
        }
        ensure!(failures == 0, "{failures} of {} data sets could not be fetched", names.len());
        Ok(())
    }
}

fn whereabouts(source: &Source) -> String {
    let Source::Published(published) = source else { return "generated when needed".to_owned() };
    let place = published.find().map_or_else(
        || format!("missing; {}", published.how_to_get()),
        |path| path.display().to_string(),
    );
    format!("{place}\n{:24}{}", "", source.credit())
}
