//! For each data set, a map of its best clustering.

use super::results::{Results, Row};
use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use subtraj_harness::digest;
use subtraj_harness::metric::Metric;
use subtraj_harness::plan::FromMiddle;
use subtraj_harness::record::Status;
use subtraj_harness::store::DataUsed;

const MOST_MAPS: usize = 40;

pub struct Map {
    pub caption: String,
    /// A PNG, or why there is none.
    pub picture: Result<Vec<u8>>,
}

pub fn all(results: &Results) -> Result<Vec<Map>> {
    let finished = results.rows_where(|row| {
        row.status == Status::Ok && row.is_measured() && !row.staleness.contains("data changed")
    });
    let map = |rows: &Vec<&Row>| {
        let case =
            &rows.iter().min_by_key(|row| row.case.from_middle != FromMiddle::default())?.case;
        let score = |row: &&&Row| row.get(Metric::Score).unwrap_or(0.0);
        let best = rows
            .iter()
            .filter(|row| row.case == *case)
            .min_by(|a, b| score(a).total_cmp(&score(b)))?;
        let (sample, data) = best.sample.as_ref().map(|sample| (sample, &sample.data))?;
        let caption = format!("{}. {}", best.program.on(case), data.credit);
        Some(Map { caption, picture: picture(results, data, &sample.stem) })
    };
    Ok(results
        .grouped(&finished, &["dataset"])?
        .par_iter()
        .take(MOST_MAPS)
        .filter_map(map)
        .collect())
}

fn picture(results: &Results, data: &DataUsed, stem: &str) -> Result<Vec<u8>> {
    let path = data.path.as_ref().context("the data is missing")?;
    ensure!(Some(digest::of_path(path)?) == data.hash, "the data has changed");
    let input = subtraj_formats::read(path, &data.read, &Default::default())?;
    let clusters = subtraj_formats::read_clusters(results.store.output(stem), &input)?;
    Ok(subtraj_routes::map::Drawing::of_clusters(&input, &clusters).scene(520.0).png()?)
}
