//! The figures and tables that an experiment declares.

use super::filter::Filter;
use super::recorded::Description;
use super::value::{Axis, MetricName, Width};
use crate::digest::is_default;
use crate::metric::{Declared, Metric};
use crate::plan::Program;
use crate::yaml::{Document, Step};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use subtraj_formats::FileError;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Presentation {
    pub figures: Option<Vec<Figure>>,
    pub tables: Option<Vec<Table>>,
    pub reference: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub metrics: Declared,
    /// What each file of recorded figures says of itself.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sources: Vec<Description>,
}

impl Presentation {
    pub fn metric(&self, name: &MetricName) -> Result<Metric, String> {
        Metric::named(&name.0, &self.metrics)
    }

    /// Those of `names` that there are, which after [`Self::check`] is all.
    pub fn metrics_in(&self, names: &Axis<MetricName>) -> Vec<Metric> {
        names.0.iter().filter_map(|name| self.metric(name).ok()).collect()
    }

    /// Refuses unknown metrics, and selections by a parameter that none of the `programs` has.
    pub(crate) fn check<'a, P: Iterator<Item = &'a Program>>(
        &self,
        document: &Document,
        programs: impl Fn() -> P,
    ) -> Result<(), FileError> {
        let check_metrics = |names: &Axis<MetricName>| {
            names.0.iter().try_for_each(|name| self.metric(name).map(drop))
        };
        let refusal = |list, index, key, cause| {
            document.error(&[Step::Key(list), Step::Item(index), Step::Key(key)], cause)
        };
        for (index, figure) in self.figures.iter().flatten().enumerate() {
            let at = |key| move |cause| refusal("figures", index, key, cause);
            check_metrics(&figure.metric).map_err(at("metric"))?;
            figure.filter.check_keys(programs()).map_err(at("where"))?;
            figure.each.check_keys(programs()).map_err(at("each"))?;
            if figure.scale.is_some() && figure.kind != FigureKind::Line {
                return Err(at("scale")("`scale` goes with `kind: line`".to_owned()));
            }
        }
        for (index, table) in self.tables.iter().flatten().enumerate() {
            let at = |key| move |cause| refusal("tables", index, key, cause);
            table.columns.iter().try_for_each(check_metrics).map_err(at("columns"))?;
            table.metric.iter().try_for_each(check_metrics).map_err(at("metric"))?;
            table.filter.check_keys(programs()).map_err(at("where"))?;
            if table.metric.is_some() && table.columns.is_some() {
                return Err(at("metric")("expected `metric` or `columns`, not both".to_owned()));
            }
        }
        Ok(())
    }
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
    pub metric: Axis<MetricName>,
    /// For a line chart: vertices (the default), trajectories, or the name of an axis.
    pub x: Option<String>,
    /// The runs to show.
    #[serde(default, rename = "where")]
    pub filter: Filter,
    /// As `where`, but each value gets a chart of its own.
    #[serde(default)]
    pub each: Filter,
    /// For a line chart. By default it is linear, unless an axis spans two powers of ten.
    #[serde(default, skip_serializing_if = "is_default")]
    pub scale: Option<Scale>,
    /// Its width on paper, such as 8.5cm. The type keeps its size.
    #[serde(default, skip_serializing_if = "is_default")]
    pub width: Option<Width>,
    /// Without title and notes, which are written beside it as a caption.
    #[serde(default, skip_serializing_if = "is_default")]
    pub bare: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FigureKind {
    /// A group of bars for each case, and a bar for each program.
    #[default]
    Bars,
    /// The metric against time.
    Scatter,
    /// The metric against `x`, with each program's fitted exponent.
    Line,
    /// For each factor, the share of cases in which a program is within it of the best.
    Profile,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Scale {
    Linear,
    /// Both axes.
    Log,
}

/// One table for each data set, or else for each metric.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Table {
    /// The files' names begin with this, or else with the experiment's name.
    pub name: Option<String>,
    pub title: Option<String>,
    /// By default, those of the paper.
    pub columns: Option<Axis<MetricName>>,
    /// In place of `columns`: one table for each of these, of data sets by programs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub metric: Option<Axis<MetricName>>,
    /// The runs to show.
    #[serde(default, rename = "where")]
    pub filter: Filter,
}
