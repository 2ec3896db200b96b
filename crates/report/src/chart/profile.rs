//! Performance profiles, after Dolan and Moré: for each factor, the share of cases in which a
//! program is within that factor of the best.

use super::axis::Axis;
use super::content::{Content, Panel};
use super::labels::{self, Tag};
use super::sheet::{Room, horizontal_axis, sheet, vertical_axis};
use crate::frame::{Summary, Values};
use crate::results::{Results, Row};
use crate::{counted, ranking};
use anyhow::Result;
use subtraj_harness::metric::Metric;
use subtraj_scene::Scene;

/// One panel, of the runs that were made here. A case whose costs come from several machines
/// cannot be ranked, and is left out.
pub fn panels<'a>(results: &Results, rows: &[&'a Row], metric: Metric) -> Result<Vec<Panel<'a>>> {
    let measured = Vec::from_iter(rows.iter().copied().filter(|row| row.is_measured()));
    let mut cases = results.grouped(&measured, &["case"])?;
    cases.retain(|rows| !metric.is_cost() || rows.iter().all(|row| row.machine == rows[0].machine));
    Ok(vec![Panel { title: String::new(), subtitle: String::new(), rows: cases.concat() }])
}

pub fn draw(results: &Results, content: &Content, metric: Metric) -> Result<Scene> {
    let rows = &content.panels[0].rows;
    // Where higher is better the standing is negative, and its inverse is the cost.
    let cost = |row: &&Row| {
        ranking::standing(row, metric)
            .map(|own| if own.median < 0.0 { -1.0 / own.median } else { own.median.max(1e-9) })
    };
    let costs =
        results.frame_of(rows, &["case", "program"])?.with("cost", Values::numbers(rows, cost))?;
    let best = costs.aggregate(&["case"], &[("best", Summary::Min, "cost")])?;
    let all = costs.join(&best, &["case"])?.with_ratio("factor", "cost", "best")?;
    let factors = all.numbers("factor")?;
    let owners = results.rows_in(&all, "row")?;
    let programs = all.groups(&["program"])?;

    let name = |group: &Vec<usize>| {
        let row = owners[group[0]];
        let count = group.len();
        content.name(row)
            + &if count < best.height() {
                format!(", of {}", counted(count, "case"))
            } else {
                String::new()
            }
    };
    let room = labels::room(content, 480.0, programs.iter().map(name), programs.len());
    let room =
        Room { height: room.height.max(if content.width.is_some() { 0.0 } else { 300.0 }), ..room };
    let note = format!(
        "Over {}, or as many as a program was run on. Higher and further left is better. A run that did not finish, or has no cluster, is within no factor.",
        counted(best.height(), "case")
    );
    let (mut scene, plots) = sheet(content, room, &[&note]);
    let plot = plots[0];
    let up = Axis::linear([100.0].into_iter());
    let across = Axis::factors(factors.iter().flatten().copied().fold(1.0, f64::max));
    horizontal_axis(&mut scene, plot, &across, "Factor from the best");
    vertical_axis(&mut scene, plot, &up, "Cases within it (%)");
    let mut tags = Vec::new();
    for group in &programs {
        let mut own: Vec<f64> = group.iter().filter_map(|&index| factors[index]).collect();
        own.sort_by(f64::total_cmp);
        let step = |factor: f64, solved: usize| {
            plot.at(across.share(factor), solved as f64 / group.len() as f64)
        };
        let steps = own
            .iter()
            .enumerate()
            .flat_map(|(before, &factor)| [step(factor, before), step(factor, before + 1)]);
        let end = step(f64::MAX, own.len());
        let colour = content.palette.colour(owners[group[0]]);
        scene.line(steps.chain([end]).collect::<Vec<_>>(), colour, 1.5);
        tags.push(Tag { text: name(group), at: end, colour });
    }
    labels::draw(&mut scene, plot, tags);
    Ok(scene)
}
