//! The paper's algorithms without shortcuts: every Δ, every candidate, every round.

use super::Search;
use super::centre::best_prefix;
use super::gather::Gathered;
use super::ladder::ladder;
use super::remaining::Remaining;
use crate::cluster::Objective;
use crate::cluster::draft::{Draft, score_change};
use crate::cluster::job::Job;
use crate::geometry::{Grid, Interval};
use crate::search::{FreeSpace, Members, Spaces};
use crate::search::{Watch, largest_cluster, longest_cluster, pack, stream_front};
use rayon::prelude::*;

pub fn means(job: &Job) -> Vec<Draft> {
    let ladder = ladder(job.data);
    let mut remaining = Remaining::new(job);
    loop {
        let propose = |&delta: &f64| {
            let whole = winner(&remaining, delta)?;
            Some(remaining.measure_for_means(whole))
        };
        let drafts: Vec<_> = ladder.par_iter().filter_map(propose).collect();
        let evaluation = |draft: &Draft| draft.evaluation(job.costs);
        match drafts.into_iter().max_by(|a, b| evaluation(a).total_cmp(&evaluation(b))) {
            Some(draft) if evaluation(&draft) > 1.0 => remaining.take(draft),
            _ => return remaining.chosen,
        }
    }
}

pub fn centre(job: &Job) -> Vec<Draft> {
    let cover = |&delta: &f64| {
        let mut remaining = Remaining::new(job);
        let pays = |cluster: &Gathered| job.costs.pays(cluster.covered());
        while let Some(cluster) = winner(&remaining, delta).filter(pays) {
            remaining.take(remaining.measure(cluster));
        }
        best_prefix(remaining.chosen, job.costs)
    };
    let covers: Vec<_> = ladder(job.data).par_iter().map(cover).collect();
    let change = |drafts: &[Draft]| score_change(drafts, Objective::Centre, job.costs);
    covers.into_iter().min_by(|a, b| change(a).total_cmp(&change(b))).unwrap_or_default()
}

fn winner(remaining: &Remaining, delta: f64) -> Option<Gathered> {
    let grid = Grid::new(&remaining.curves, delta);
    let space = FreeSpace::new(&remaining.curves, delta).indexed(&grid);
    let centre = match remaining.job.search {
        Search::Length(length) => largest_cluster(
            &mut remaining.job.scratch().sweep,
            space,
            length,
            &mut Watch::default(),
        ),
        Search::Size(size) => {
            longest_cluster(&mut remaining.job.scratch().sweep, space, size, &mut Watch::default())
        }
        Search::Front => best_of_front(remaining.job, space, delta),
    };
    remaining.gather(delta, centre?)
}

fn best_of_front(job: &Job, forward: FreeSpace, delta: f64) -> Option<Interval> {
    let mirror = forward.curves.mirrored();
    let spaces = Spaces { forward, backward: forward.mirrored(&mirror) };
    let mut best = None;
    let mut best_rank = 0.0;
    let mut lengths = Vec::new();
    stream_front(
        &mut job.scratch().sweep,
        spaces,
        Members::Longest,
        &mut Watch::default(),
        |direction, centre, runs| {
            lengths.clear();
            pack::longest(runs, centre, |member| lengths.push(member.len()));
            let rank = match job.objective {
                Objective::Means => {
                    job.costs.best_evaluation(centre.len(), lengths.iter().map(|&l| (l, delta)))
                }
                Objective::Centre => f64::from(centre.len() + lengths.iter().sum::<u32>()),
            };
            if rank > best_rank {
                (best, best_rank) = (Some(spaces.turn(direction, centre)), rank);
            }
        },
    );
    best
}
