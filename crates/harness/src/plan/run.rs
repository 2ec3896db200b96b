//! One program on one case, and its data.

use super::case::Case;
use super::program::Program;
use crate::data::{Published, Source};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use subtraj_formats::ReadOptions;

pub struct Run {
    pub case: Case,
    pub program: Program,
    pub data: Arc<Data>,
    pub repeats: u32,
    /// Whether verdicts may rest on it.
    pub is_evidence: bool,
}

pub struct Data {
    pub source: Source,
    /// Changes if the experiment comes to name other data, but not if its folder moves.
    pub description: String,
    pub read: ReadOptions,
    /// The missing set whose place it takes.
    pub stands_in_for: Option<Published>,
}

/// Whose files `synthetic-…` names.
#[derive(
    Clone,
    Copy,
    Default,
    PartialEq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumMessage,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Synthetic {
    /// Generated from our recipes
    #[default]
    Ours,
    /// The authors' own six files
    Authors,
}
