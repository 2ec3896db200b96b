//! The catalogue of data sets: where each is found, fetched from or generated.

mod download;
mod fetch;

pub use fetch::fetch;

use super::digest;
use super::experiment::value::Version;
use super::experiment::{CATALOGUE_FILE, Generated, RecipeEntry};
use super::yaml::{Document, Step};
use crate::format::{file, plain_text};
use crate::synth::Recipe;
use anyhow::Result;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CatalogueFile {
    #[serde(default, rename = "version")]
    _version: Option<Version>,
    /// The address that `upstream` paths follow.
    base: String,
    datasets: BTreeMap<String, Entry>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Entry {
    upstream: Option<String>,
    /// Git's id of the file: SHA-1 over `blob <size>\0` and the content.
    blob: Option<String>,
    /// Names that the file may have besides NAME.txt.
    #[serde(default)]
    also_named: Vec<String>,
    credit: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RecipesFile {
    #[serde(default, rename = "version")]
    _version: Option<Version>,
    recipes: BTreeMap<String, RecipeEntry>,
}

/// A real data set.
#[derive(Clone, Debug)]
pub struct Published {
    pub name: String,
    base: String,
    entry: Entry,
}

#[derive(Clone, Debug)]
pub enum Source {
    Published(Published),
    /// Without a path, it is kept in the store.
    Generated {
        recipe: Recipe,
        path: Option<PathBuf>,
    },
    Own(PathBuf),
}

/// A data set, or one of those that a recipe's axes give.
#[derive(Clone)]
pub struct Variant {
    pub source: Source,
    pub generated: Option<Generated>,
}

impl Variant {
    pub fn plain(source: Source) -> Self {
        Self { source, generated: None }
    }

    /// Its files are kept in `folder`, or else in the store.
    pub fn all_of(
        entry: &RecipeEntry,
        name: &str,
        folder: Option<&Path>,
    ) -> Result<Vec<Self>, String> {
        let variant = |generated: Generated| {
            let seed = generated.seed.map_or(String::new(), |seed| format!("-seed-{seed}"));
            let file = format!("{}.txt", digest::file_name(&(generated.name(name) + &seed)));
            let path = folder.map(|folder| folder.join(file));
            Self {
                source: Source::Generated { recipe: generated.recipe, path },
                generated: Some(generated),
            }
        };
        Ok(entry.expand()?.into_iter().map(variant).collect())
    }
}

/// Each name has at least one variant.
pub struct Catalogue(pub BTreeMap<String, Vec<Variant>>);

impl Catalogue {
    /// The built-in sets, and those of `datasets.yaml` in `folder` and `../synth/recipes.yaml`.
    pub fn beside(folder: &Path) -> Result<Self> {
        let mut catalogue = Self(BTreeMap::new());
        catalogue.add_published(&Document::new(
            CATALOGUE_FILE,
            include_str!("../../../experiments/datasets.yaml"),
        ))?;
        catalogue.add_recipes(
            &Document::new("recipes.yaml", include_str!("../../../synth/recipes.yaml")),
            None,
        )?;
        let synth = folder.parent().unwrap_or(folder).join("synth");
        if folder.join(CATALOGUE_FILE).exists() {
            catalogue.add_published(&Document::open(&folder.join(CATALOGUE_FILE))?)?;
        }
        if synth.join("recipes.yaml").exists() {
            catalogue.add_recipes(&Document::open(&synth.join("recipes.yaml"))?, Some(&synth))?;
        }
        Ok(catalogue)
    }

    fn add_published(&mut self, document: &Document) -> Result<()> {
        let CatalogueFile { base, datasets, .. } = document.parse()?;
        for (name, entry) in datasets {
            let published = Published { name: name.clone(), base: base.clone(), entry };
            self.0.insert(name, vec![Variant::plain(Source::Published(published))]);
        }
        Ok(())
    }

    fn add_recipes(&mut self, document: &Document, folder: Option<&Path>) -> Result<()> {
        for (name, entry) in document.parse::<RecipesFile>()?.recipes {
            let variants = Variant::all_of(&entry, &name, folder).map_err(|cause| {
                document.error(&[Step::Key("recipes"), Step::Key(&name)], cause)
            })?;
            self.0.insert(name, variants);
        }
        Ok(())
    }

    pub fn variants(&self, name: &str) -> Result<Vec<Variant>, String> {
        let names = || self.0.keys().cloned().collect::<Vec<_>>().join(", ");
        let variants = self.0.get(name).or_else(|| self.0.get(&name.to_lowercase())).cloned();
        variants.ok_or_else(|| {
            format!("unknown data set {name:?}; expected a `path`, or one of {}", names())
        })
    }
}

/// A variable that is set to nothing counts as not set, as make passes it.
fn variable(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

pub fn is_offline() -> bool {
    variable("SUBTRAJ_OFFLINE").is_some_and(|value| value != "0")
}

fn cache() -> Option<PathBuf> {
    variable("SUBTRAJ_CACHE")
        .map(PathBuf::from)
        .or_else(|| Some(dirs::cache_dir()?.join("subtraj")))
}

impl Published {
    fn file_name(&self) -> String {
        format!("{}.txt", digest::file_name(&self.name))
    }

    /// In `SUBTRAJ_DATA`, or else in the cache.
    pub fn find(&self) -> Option<PathBuf> {
        let names = [self.file_name()].into_iter().chain(self.entry.also_named.iter().cloned());
        let names: Vec<String> =
            names.flat_map(|name| [name.clone(), format!("{name}.gz")]).collect();
        let folders = [variable("SUBTRAJ_DATA").map(PathBuf::from), cache()].into_iter().flatten();
        let mut paths = folders.flat_map(|folder| names.iter().map(move |name| folder.join(name)));
        std::path::absolute(paths.find(|path| path.is_file())?).ok()
    }

    pub fn can_be_fetched(&self) -> bool {
        self.entry.upstream.is_some()
    }

    pub fn credit(&self) -> &str {
        &self.entry.credit
    }

    pub fn how_to_get(&self) -> String {
        let names = [&[self.file_name()], &self.entry.also_named[..]].concat().join(" or ");
        let by_hand = format!("put {names} in a folder and name that in SUBTRAJ_DATA");
        match self.can_be_fetched() {
            true => format!("run `subtraj-bench data fetch {}`, or {by_hand}", self.name),
            false => format!("it cannot be downloaded: {by_hand}"),
        }
    }
}

impl Source {
    /// How to get the data, if it is missing and cannot be generated.
    pub fn advice_if_missing(&self) -> Option<String> {
        match self {
            Self::Published(published) if published.find().is_none() => {
                Some(published.how_to_get())
            }
            Self::Own(path) if !path.exists() => {
                Some(format!("there is no file {}", path.display()))
            }
            _ => None,
        }
    }

    /// Whether the file, unpacked, has the catalogue's checksum. `None` if there is none to have.
    pub fn matches_catalogue(&self, path: &Path) -> Option<bool> {
        let Self::Published(Published { entry: Entry { blob: Some(blob), .. }, .. }) = self else {
            return None;
        };
        // A file that cannot be unpacked gets its error when it is read.
        let unpacked = crate::format::text::unpacked(path, crate::format::text::LARGEST_FILE);
        Some(unpacked.is_ok_and(|content| fetch::blob_id(&content) == *blob))
    }

    /// The data's file, generated now if need be. `None` if it is missing.
    pub fn provide(&self, scratch: &Path) -> Result<Option<PathBuf>> {
        Ok(match self {
            Self::Published(published) => published.find(),
            Self::Own(path) => path.exists().then(|| path.clone()),
            Self::Generated { recipe, path } => {
                let identity = digest::of_value(&(recipe, env!("CARGO_PKG_VERSION")));
                let path = path.clone().unwrap_or_else(|| scratch.join(format!("{identity}.txt")));
                // The stamp ties the file to its recipe, and shows if it has been edited since.
                let stamp_path = path.with_extension("stamp");
                let stamp =
                    || Ok::<_, anyhow::Error>(format!("{identity} {}", digest::of_path(&path)?));
                if !std::fs::read_to_string(&stamp_path)
                    .is_ok_and(|old| stamp().is_ok_and(|new| old == new))
                {
                    file::replace(&path, plain_text(&recipe.generate()?))?;
                    file::replace(&stamp_path, stamp()?)?;
                }
                Some(path)
            }
        })
    }

    pub fn credit(&self) -> &str {
        match self {
            Self::Published(published) => published.credit(),
            Self::Generated { .. } => "Generated by subtraj.",
            Self::Own(_) => "Your own file.",
        }
    }
}
