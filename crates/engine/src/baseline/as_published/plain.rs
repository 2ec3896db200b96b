//! The published rules, followed literally: whole tables, every candidate, every rung, every round.
//! It shares only the authors' bisections with the fast code.

use super::members::Anchor;
use super::value::{self, Contribution};
use super::{Search, ladder};
use crate::geometry::{Dataset, Point, Span};
use crate::testing::plain_frechet;
use crate::{Cluster, Objective, Options};

/// Vertices or groups, both ends included.
type Range = [usize; 2];

/// A vertex, or a group of them.
#[derive(Clone, Copy)]
struct Item {
    point: Point,
    /// `None` once removed.
    trajectory: Option<usize>,
    vertices: Range,
}

struct Found {
    centre: Range,
    members: Vec<Range>,
}

fn size([first, last]: Range) -> usize {
    last - first + 1
}

fn is_in_one_piece(items: &[Item], [first, last]: Range) -> bool {
    let own = items[first].trajectory;
    last < items.len() && own.is_some() && items[first..=last].iter().all(|i| i.trajectory == own)
}

/// In descending order.
fn members(items: &[Item], centre: Range, limit: f64, anchor: Anchor, most: usize) -> Vec<Range> {
    let [a, b] = centre;
    let is_free = |row: usize, j: usize| {
        items[j].trajectory.is_some() && items[row].point.squared_distance(items[j].point) <= limit
    };
    let follows = |j: usize| j > 0 && is_in_one_piece(items, [j - 1, j]);
    let mut anchors: Vec<_> = (0..items.len()).map(|j| is_free(a, j).then_some(j)).collect();
    for row in a + 1..=b {
        let mut next: Vec<Option<usize>> = vec![None; items.len()];
        for j in (0..items.len()).filter(|&j| is_free(row, j)) {
            let sideways = if follows(j) { [anchors[j - 1], next[j - 1]] } else { [None; 2] };
            let ways = sideways.into_iter().chain([anchors[j]]).flatten();
            next[j] = if anchor == Anchor::Short { ways.max() } else { ways.min() };
        }
        anchors = next;
    }
    let mut selected = Vec::new();
    let mut below = items.len();
    while let Some((end, start)) = (0..below).rev().find_map(|end| Some((end, anchors[end]?))) {
        selected.push(if start <= b && a <= end { centre } else { [start, end] });
        below = selected[selected.len() - 1][0];
    }
    let mut others = 0;
    selected.retain(|&member| {
        others += usize::from(member != centre);
        member == centre || others <= most
    });
    let is_taken = |j: usize| selected.iter().any(|&[first, last]| (first..=last).contains(&j));
    let stretch = |&[mut first, last]: &Range| {
        while [first, last] != centre
            && follows(first)
            && is_free(a, first - 1)
            && !is_taken(first - 1)
        {
            first -= 1;
        }
        [first, last]
    };
    selected.iter().map(stretch).collect()
}

fn thin(items: &[Item], limit: f64, thinning: f64) -> Vec<Item> {
    let radius = limit * (thinning / 2.0) * (thinning / 2.0);
    let mut groups: Vec<Item> = Vec::new();
    for item in items {
        match groups.last_mut() {
            Some(open)
                if thinning > 0.0
                    && open.trajectory == item.trajectory
                    && open.point.squared_distance(item.point) <= radius =>
            {
                open.vertices[1] = item.vertices[1];
            }
            _ => groups.push(*item),
        }
    }
    groups
}

fn psc_centre(groups: &[Item], limit: f64, charge: f64, anchor: Anchor) -> Option<Range> {
    let span = |i: usize| if i == 0 { 0 } else { 1 << i.trailing_zeros() };
    let mut candidates = Vec::new();
    for i in 0..groups.len() {
        candidates.extend((i..i + span(i)).map(|j| ([i, j], false)));
        candidates.extend((i + 1 - span(i + 1)..=i).rev().map(|j| ([j, i], true)));
    }
    for u in (0..groups.len()).filter(|&u| u == 0 || !is_in_one_piece(groups, [u - 1, u])) {
        let ends = (u..).take_while(|&j| is_in_one_piece(groups, [u, j + 1]));
        candidates.extend(ends.map(|j| ([u, j], false)));
    }
    candidates.retain(|&(range, _)| is_in_one_piece(groups, range));
    let mirror: Vec<Item> = groups.iter().rev().copied().collect();
    let standing = |&([i, j], is_backward): &(Range, bool)| {
        let (items, centre) = match is_backward {
            true => (&mirror[..], [groups.len() - 1 - j, groups.len() - 1 - i]),
            false => (groups, [i, j]),
        };
        let weight = |&[first, last]: &Range| {
            items[first..=last].iter().map(|item| size(item.vertices) as f64).sum()
        };
        let weights: Vec<f64> =
            members(items, centre, limit, anchor, usize::MAX).iter().map(weight).collect();
        ((value::rank(&weights, charge), j - i), [groups[i].vertices[0], groups[j].vertices[1]])
    };
    first_highest(candidates.iter().map(standing))
}

fn first_highest<K: PartialOrd, T>(items: impl Iterator<Item = (K, T)>) -> Option<T> {
    items.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|best| best.1)
}

fn search(items: &[Item], limit: f64, search: Search) -> Option<Found> {
    let count = |centre| members(items, centre, limit, Anchor::Short, usize::MAX).len();
    let ranges = (0..items.len())
        .flat_map(|a| (a..).map(move |b| [a, b]).take_while(|&all| is_in_one_piece(items, all)));
    let (centre, most) = match search {
        Search::Length(length) => {
            let windows = ranges.filter(|&range| size(range) == length as usize);
            (first_highest(windows.map(|window| (count(window), window)))?, usize::MAX)
        }
        Search::Size(least) => {
            let large = ranges.filter(|&range| count(range) >= least as usize);
            (first_highest(large.map(|range| (size(range), range)))?, least as usize)
        }
        Search::Psc { thinning, price_ratio, anchor } => {
            let groups = thin(items, limit, thinning);
            let centre = psc_centre(&groups, limit, price_ratio * limit.sqrt(), anchor)?;
            return Some(Found {
                centre,
                members: members(items, centre, limit, anchor, usize::MAX),
            });
        }
    };
    let mut members = members(items, centre, limit, Anchor::Short, most);
    members.sort_by_key(|&member| member == centre);
    Some(Found { centre, members })
}

fn rungs(points: &[Point]) -> Vec<f64> {
    let others = |i: usize| {
        (0..points.len())
            .filter(move |&j| j != i)
            .map(move |j| points[i].squared_distance(points[j]))
    };
    let nearest = (0..points.len()).filter_map(|i| others(i).reduce(f64::min));
    let diameter = (0..points.len()).flat_map(others).fold(0.0, f64::max);
    let least = nearest.filter(|&square| square > 0.0).reduce(f64::min);
    least.map_or(Vec::new(), |least| ladder::between(least, diameter))
}

pub fn cluster(data: &Dataset, options: &Options, thinning: f64) -> Vec<Cluster> {
    let kind = Search::new(options, thinning).unwrap();
    let weights = options.weights;
    let points = data.points();
    let n = data.vertex_count();
    let owners: Vec<usize> =
        data.trajectories().enumerate().flat_map(|(index, own)| vec![index; own.len()]).collect();
    let item = |i: usize| Item { point: points[i], trajectory: Some(owners[i]), vertices: [i, i] };
    let all: Vec<Item> = (0..n).map(item).collect();
    let distance = |[a, b]: Range, [c, d]: Range| plain_frechet(&points[a..=b], &points[c..=d]);
    let distances = |found: &Found| {
        found.members.iter().map(|&member| distance(found.centre, member)).collect::<Vec<_>>()
    };
    let covered = |found: &Found| found.members.iter().copied().map(size).sum::<usize>();
    let remove = |items: &mut [Item], found: &Found| {
        let vertices = found.members.iter().flat_map(|&[first, last]| first..=last);
        vertices.for_each(|vertex| items[vertex].trajectory = None);
    };
    let ladder = rungs(points);

    let mut clusters = Vec::new();
    if options.objective == Objective::Means {
        let mut items = all;
        let is_psc = matches!(kind, Search::Psc { .. });
        let offer = |items: &[Item], limit: f64| {
            let mut found = search(items, limit, kind)?;
            let contribution = |&member: &Range| Contribution {
                share: size(member) as f64 / n as f64,
                distance: distance(found.centre, member),
            };
            let all: Vec<_> = found.members.iter().map(contribution).collect();
            let value = value::value(&all, weights);
            found.members.retain(|member| contribution(member).gain(value, weights) >= 0.0);
            (is_psc || value > 1.0 / weights.c3).then_some((value, found))
        };
        while let Some(found) = first_highest(ladder.iter().filter_map(|&rung| offer(&items, rung)))
        {
            remove(&mut items, &found);
            if !is_psc || value::pays(covered(&found), distances(&found).iter().sum(), n, weights) {
                clusters.push(found);
            }
        }
    } else {
        let cover = |&limit: &f64| {
            let mut items = all.clone();
            let mut clusters = Vec::new();
            while let Some(found) = search(&items, limit, kind) {
                remove(&mut items, &found);
                clusters.push(found);
            }
            clusters.retain(|found| value::pays(covered(found), 0.0, n, weights));
            let radius = clusters.iter().flat_map(distances).fold(0.0, f64::max);
            let total = clusters.iter().map(covered).sum();
            (-value::score(clusters.len(), radius, total, n, weights), clusters)
        };
        clusters = first_highest(ladder.iter().map(cover)).unwrap_or_default();
    }
    let span = |[first, last]: Range| {
        let offset = owners.partition_point(|&owner| owner < owners[first]);
        Span { trajectory: owners[first], first: first - offset, last: last - offset }
    };
    let finish = |found: Found| Cluster {
        centre: span(found.centre),
        members: found.members.into_iter().map(span).collect(),
    };
    clusters.into_iter().map(finish).collect()
}
