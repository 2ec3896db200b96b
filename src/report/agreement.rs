//! Holds this run's scores against those of the published run.

use super::counted;
use super::frame::Frame;
use super::results::Results;
use anyhow::Result;

/// Scores are the same on every machine, but a CSV file may round their last digit.
const TOLERANCE: f64 = 1e-12;

#[derive(Default)]
pub struct Agreement {
    compared: usize,
    /// Scores on data that is not the published run's, which cannot be compared.
    on_other_data: usize,
    pub differences: Vec<String>,
}

impl Agreement {
    /// `None` if there is no published run, or it has none of these runs.
    pub fn of(results: &Results) -> Result<Option<Self>> {
        let Some(published) = &results.published else { return Ok(None) };
        let scores = |runs: &Frame| {
            let firsts =
                runs.keep(runs.numbers("repeat")?.into_iter().map(|repeat| repeat == Some(0.0)))?;
            firsts.select(["run", "score", "data_hash", "matches_catalogue"])?.with_any("score")
        };
        let both = scores(&results.runs)?.join(&scores(published)?, &["run"])?;
        let (ours, theirs) = (both.numbers("score")?, both.numbers("score_other")?);
        let (hashes, other_hashes) = (both.texts("data_hash")?, both.texts("data_hash_other")?);
        let (checked, other_checked) =
            (both.texts("matches_catalogue")?, both.texts("matches_catalogue_other")?);
        let mut agreement = Self::default();
        for (row, name) in both.texts("run")?.into_iter().enumerate() {
            // A packed and an unpacked copy of the catalogue's file hash differently.
            let is_same_data = hashes[row] == other_hashes[row]
                || checked[row] == "yes" && other_checked[row] == "yes";
            let Some((ours, theirs)) = ours[row].zip(theirs[row]).filter(|_| is_same_data) else {
                agreement.on_other_data += 1;
                continue;
            };
            agreement.compared += 1;
            if (ours - theirs).abs() > TOLERANCE * theirs.abs() {
                agreement.differences.push(format!("{name}: {ours}, published {theirs}"));
            }
        }
        Ok((both.height() > 0).then_some(agreement))
    }

    /// The differences, and last the count.
    pub fn lines(&self) -> Vec<String> {
        let mut lines: Vec<String> =
            self.differences.iter().map(|line| format!("differs: {line}")).collect();
        if self.on_other_data > 0 {
            lines.push(format!(
                "not compared, as the data is not the published run's: {}",
                counted(self.on_other_data, "score")
            ));
        }
        lines.push(self.headline());
        lines
    }

    pub fn headline(&self) -> String {
        format!(
            "{} of {} scores equal the published ones",
            self.compared - self.differences.len(),
            self.compared
        )
    }
}
