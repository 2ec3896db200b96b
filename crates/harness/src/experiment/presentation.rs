//! The figures and tables that an experiment declares.

use super::filter::Filter;
use super::value::{Axis, Word};
use crate::metric::Metric;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Presentation {
    pub figures: Option<Vec<Figure>>,
    pub tables: Option<Vec<Table>>,
    pub reference: Option<String>,
}

/// One chart for each metric, and for each value of `each`.
#[derive(Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Figure {
    /// The files' names begin with this, or else with the experiment's name.
    pub name: Option<String>,
    pub title: Option<String>,
    #[serde(default)]
    pub kind: FigureKind,
    pub metric: Axis<Word<Metric>>,
    /// For a line chart: vertices (the default), trajectories, or the name of an axis.
    pub x: Option<String>,
    /// The runs to show.
    #[serde(default, rename = "where")]
    pub filter: Filter,
    /// As `where`, but each value gets a chart of its own.
    #[serde(default)]
    pub each: Filter,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FigureKind {
    /// A group of bars for each case, and a bar for each program.
    #[default]
    Bars,
    /// The metric against time.
    Scatter,
    /// The metric against `x` on logarithmic axes, with each program's fitted exponent.
    Line,
    /// For each factor, the share of cases in which a program is within it of the best.
    Profile,
}

pub type Column = Word<Metric>;

/// One table for each data set.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Table {
    /// The files' names begin with this, or else with the experiment's name.
    pub name: Option<String>,
    pub title: Option<String>,
    /// By default, those of the paper.
    pub columns: Option<Axis<Column>>,
    /// The runs to show.
    #[serde(default, rename = "where")]
    pub filter: Filter,
}
