//! For each data set, a map of its best clustering.

use super::results::{Results, Row};
use crate::harness::experiment::Metric;
use crate::harness::plan::FromMiddle;
use crate::harness::record::Status;
use crate::harness::store::DataUsed;
use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

const MOST_MAPS: usize = 40;

pub struct Map {
    pub caption: String,
    /// A PNG, or why there is none.
    pub picture: Result<Vec<u8>>,
}

pub fn all(results: &Results) -> Result<Vec<Map>> {
    let finished = results.rows_where(|row| row.status == Status::Ok && row.is_measured());
    let map = |rows: &Vec<&Row>| {
        let case =
            &rows.iter().min_by_key(|row| row.case.from_middle != FromMiddle::default())?.case;
        let score = |row: &&&Row| row.get(Metric::Score).unwrap_or(0.0);
        let best = rows
            .iter()
            .filter(|row| row.case == *case)
            .min_by(|a, b| score(a).total_cmp(&score(b)))?;
        let (sample, mut manifests) =
            (best.sample.as_ref()?, results.experiments.iter().map(|one| &one.manifest));
        let data = manifests
            .find(|manifest| manifest.experiment == case.experiment)?
            .datasets
            .get(&sample.data_name)?;
        let caption = format!("{}. {}", best.program.on(case), data.credit);
        Some(Map { caption, picture: picture(results, data, &sample.key) })
    };
    Ok(results
        .grouped(&finished, &["dataset"])?
        .par_iter()
        .take(MOST_MAPS)
        .filter_map(map)
        .collect())
}

fn picture(results: &Results, data: &DataUsed, key: &str) -> Result<Vec<u8>> {
    let path = data.path.as_ref().context("the data is missing")?;
    ensure!(crate::harness::hash_of_path(path)? == data.hash, "the data has changed since the run");
    let input = crate::read(path, &data.read)?;
    let clusters = crate::read_clusters(results.store.output(key), &input)?;
    Ok(crate::draw::Drawing::of_clusters(&input, &clusters)
        .scene(520.0)
        .png()
        .map_err(|problem| problem.in_file(path))?)
}
