//! The catalogue of data sets: where each is found, fetched from or generated.

mod download;
mod fetch;
mod published;

pub use fetch::fetch;
pub use published::{Published, is_offline};

use super::digest;
use super::experiment::value::Version;
use super::experiment::{CATALOGUE_FILE, Generated, RecipeEntry};
use super::yaml::{Document, Step};
use anyhow::Result;
use published::Catalogued;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use subtraj_engine::synth::Recipe;
use subtraj_formats::{file, plain_text};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CatalogueFile {
    #[serde(default, rename = "version")]
    _version: Option<Version>,
    /// The address that `upstream` paths follow.
    #[serde(default)]
    base: String,
    datasets: BTreeMap<String, Catalogued>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RecipesFile {
    #[serde(default, rename = "version")]
    _version: Option<Version>,
    recipes: BTreeMap<String, RecipeEntry>,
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
        catalogue.add_published(
            &Document::new(CATALOGUE_FILE, include_str!("../../builtin/datasets.yaml")),
            None,
        )?;
        catalogue.add_recipes(
            &Document::new("recipes.yaml", include_str!("../../builtin/recipes.yaml")),
            None,
        )?;
        let synth = folder.parent().unwrap_or(folder).join("synth");
        if folder.join(CATALOGUE_FILE).exists() {
            catalogue
                .add_published(&Document::open(&folder.join(CATALOGUE_FILE))?, Some(folder))?;
        }
        if synth.join("recipes.yaml").exists() {
            catalogue.add_recipes(&Document::open(&synth.join("recipes.yaml"))?, Some(&synth))?;
        }
        Ok(catalogue)
    }

    fn add_published(&mut self, document: &Document, folder: Option<&Path>) -> Result<()> {
        let CatalogueFile { base, datasets, .. } = document.parse()?;
        for (name, entry) in datasets {
            if base.is_empty() && entry.upstream.is_some() {
                let cause = "`upstream` needs the address that it follows, as `base` at the top";
                return Err(document
                    .error(&[Step::Key("datasets"), Step::Key(&name)], cause)
                    .into());
            }
            let folder = folder.map(Path::to_owned);
            let published = Published { name: name.clone(), base: base.clone(), entry, folder };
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
        let Self::Published(Published { entry: Catalogued { blob: Some(blob), .. }, .. }) = self
        else {
            return None;
        };
        // A file that cannot be unpacked gets its error when it is read.
        let unpacked = subtraj_formats::text::unpacked(path, subtraj_formats::text::LARGEST_FILE);
        Some(unpacked.is_ok_and(|content| fetch::blob_id(&content) == *blob))
    }

    /// The data's file, if it is there and, for a recipe, is still what that gives.
    pub fn find(&self, scratch: &Path) -> Option<PathBuf> {
        match self {
            Self::Published(published) => published.find(),
            Self::Own(path) => path.exists().then(|| path.clone()),
            Self::Generated { recipe, path } => {
                let path = generated_path(recipe, path.as_deref(), scratch);
                let old = std::fs::read_to_string(path.with_extension("stamp")).ok()?;
                (old == stamp(recipe, &path).ok()?).then_some(path)
            }
        }
    }

    /// As `find`, but generates the file if need be.
    pub fn provide(&self, scratch: &Path) -> Result<Option<PathBuf>> {
        let found = self.find(scratch);
        let (None, Self::Generated { recipe, path }) = (&found, self) else { return Ok(found) };
        let path = generated_path(recipe, path.as_deref(), scratch);
        file::replace(&path, plain_text(&recipe.generate()?))?;
        file::replace(&path.with_extension("stamp"), stamp(recipe, &path)?)?;
        Ok(Some(path))
    }

    /// If it is known without reading the data.
    pub fn trajectory_count(&self) -> Option<usize> {
        if let Self::Generated { recipe, .. } = self {
            Some(recipe.trajectory_count())
        } else {
            None
        }
    }

    pub fn credit(&self) -> &str {
        match self {
            Self::Published(published) => &published.entry.credit,
            Self::Generated { .. } => "Generated by subtraj.",
            Self::Own(_) => "Your own file.",
        }
    }
}

fn identity(recipe: &Recipe) -> String {
    digest::of_value(&(recipe, env!("CARGO_PKG_VERSION")))
}

fn generated_path(recipe: &Recipe, named: Option<&Path>, scratch: &Path) -> PathBuf {
    named.map_or_else(|| scratch.join(format!("{}.txt", identity(recipe))), Path::to_owned)
}

/// Ties a generated file to its recipe, and shows if it has been edited since.
fn stamp(recipe: &Recipe, path: &Path) -> Result<String> {
    Ok(format!("{} {}", identity(recipe), digest::of_path(path)?))
}
