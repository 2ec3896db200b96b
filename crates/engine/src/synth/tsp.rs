//! A TSP heuristic: nearest neighbour, then 2-opt and Or-opt, then iterated local search that
//! swaps two short neighbouring segments and repairs the tour around them.

use crate::geometry::Point;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Local search tries to join each city to this many of its nearest.
const NEIGHBOURS: usize = 8;
/// A kick swaps two neighbouring parts of the tour, to leave a local optimum. A tour gets this many for
/// each city.
const KICKS_A_CITY: usize = 3;
/// No tour gets more kicks than this, since each copies the tour.
const MOST_KICKS: usize = 3000;
/// A part that is swapped has at most this many cities.
const LONGEST_KICK: u32 = 30;
/// Smaller gains may be rounding, and could go round in circles.
const LEAST_GAIN: f64 = 1e-7;

/// A short closed tour through `points`, as their indices.
pub fn solve(random: &mut ChaCha8Rng, points: &[Point]) -> Vec<usize> {
    let n = points.len();
    if n < 4 {
        return (0..n).collect();
    }
    let mut search = Search::new(points);
    search.improve();
    let mut best = search.tour.clone();
    for _ in 0..(KICKS_A_CITY * n).min(MOST_KICKS) {
        let loss = search.kick(random);
        if search.improve() > loss + LEAST_GAIN {
            best.copy(&search.tour);
        } else {
            search.tour.copy(&best);
        }
    }
    best.order
}

#[derive(Clone)]
struct Tour {
    order: Vec<usize>,
    position: Vec<usize>,
}

impl Tour {
    fn copy(&mut self, other: &Self) {
        self.order.copy_from_slice(&other.order);
        self.position.copy_from_slice(&other.position);
    }

    fn neighbour(&self, city: usize, forwards: bool) -> usize {
        let at = self.position[city];
        let last = self.order.len() - 1;
        self.order[match forwards {
            true => {
                if at == last {
                    0
                } else {
                    at + 1
                }
            }
            false => {
                if at == 0 {
                    last
                } else {
                    at - 1
                }
            }
        }]
    }

    /// Replaces the edges a–b and c–d, which run the same way round, with a–c and b–d.
    fn exchange(&mut self, [a, b]: [usize; 2], [c, d]: [usize; 2]) {
        let (from, to) = if self.neighbour(a, true) == b { (b, c) } else { (a, d) };
        let from = self.position[from];
        let to = self.position[to];
        // Reversing the rest of the cycle gives the same tour, and does not wrap round.
        let range = if from <= to { from..to + 1 } else { to + 1..from };
        self.order[range.clone()].reverse();
        range.for_each(|at| self.position[self.order[at]] = at);
    }

    /// Moves the path `first`…`last`, which lies between `before` and `after`, to between `c` and
    /// `d`, which run the same way round. `last` ends up beside `c`.
    fn move_reversed(&mut self, [before, first, last, after]: [usize; 4], [c, d]: [usize; 2]) {
        self.exchange([before, first], [c, d]);
        self.exchange([before, c], [after, last]);
    }
}

struct Search<'a> {
    points: &'a [Point],
    neighbours: Vec<Vec<usize>>,
    tour: Tour,
    /// Cities whose surroundings have changed.
    pending: Vec<usize>,
}

impl<'a> Search<'a> {
    fn new(points: &'a [Point]) -> Self {
        let n = points.len();
        let entry = |city: usize| GeomWithData::new([points[city].x, points[city].y], city);
        let mut unvisited = RTree::bulk_load((0..n).map(entry).collect());
        let near = |city| {
            let nearest =
                unvisited.nearest_neighbor_iter(*entry(city).geom()).map(|other| other.data);
            nearest.filter(|&other| other != city).take(NEIGHBOURS).collect()
        };
        let neighbours = (0..n).map(near).collect();
        let mut order = Vec::new();
        let mut position = vec![0; n];
        while let Some(next) =
            unvisited.pop_nearest_neighbor(*entry(*order.last().unwrap_or(&0)).geom())
        {
            position[next.data] = order.len();
            order.push(next.data);
        }
        Self { points, neighbours, tour: Tour { order, position }, pending: (0..n).collect() }
    }

    fn length(&self, a: usize, b: usize) -> f64 {
        self.points[a].distance(self.points[b])
    }

    /// Makes moves until none helps, and returns their total gain.
    fn improve(&mut self) -> f64 {
        let mut total = 0.0;
        while let Some(city) = self.pending.pop() {
            let gain = [true, false]
                .into_iter()
                .find_map(|way| self.two_opt(city, way).or_else(|| self.or_opt(city, way)));
            total += gain.unwrap_or(0.0);
        }
        total
    }

    fn two_opt(&mut self, a: usize, forwards: bool) -> Option<f64> {
        let b = self.tour.neighbour(a, forwards);
        let nearer =
            self.neighbours[a].iter().take_while(|&&c| self.length(a, c) < self.length(a, b));
        let mut moves = nearer.map(|&c| {
            let d = self.tour.neighbour(c, forwards);
            (self.length(a, b) + self.length(c, d) - self.length(a, c) - self.length(b, d), c, d)
        });
        let (gain, c, d) = moves.find(|&(gain, ..)| gain > LEAST_GAIN)?;
        self.tour.exchange([a, b], [c, d]);
        self.pending.extend([a, b, c, d]);
        Some(gain)
    }

    /// Moves up to three cities from `first` on, so that `first` lies beside one of its neighbours.
    fn or_opt(&mut self, first: usize, forwards: bool) -> Option<f64> {
        let before = self.tour.neighbour(first, !forwards);
        let mut path = [first; 3];
        let mut last = first;
        for count in 0..3.min(self.points.len() - 3) {
            path[count] = last;
            let after = self.tour.neighbour(last, forwards);
            let saved =
                self.length(before, first) + self.length(last, after) - self.length(before, after);
            for index in 0..self.neighbours[first].len() {
                let near = self.neighbours[first][index];
                if self.length(first, near) >= saved {
                    break;
                }
                for keeps_direction in [true, false] {
                    let far = self.tour.neighbour(near, keeps_direction == forwards);
                    let gain = saved + self.length(near, far)
                        - self.length(first, near)
                        - self.length(last, far);
                    let [c, d] = if keeps_direction { [near, far] } else { [far, near] };
                    if gain > LEAST_GAIN && !path.contains(&c) && !path.contains(&d) {
                        self.tour.move_reversed([before, first, last, after], [c, d]);
                        if keeps_direction {
                            self.tour.exchange([c, last], [first, d]);
                        }
                        self.pending.extend([before, first, last, after, c, d]);
                        return Some(gain);
                    }
                }
            }
            last = after;
        }
        None
    }

    /// Swaps two neighbouring segments, and returns how much longer that makes the tour.
    fn kick(&mut self, random: &mut ChaCha8Rng) -> f64 {
        let n = self.points.len();
        let longest = LONGEST_KICK.min((n as u32 - 2) / 2);
        let start = random.random_range(0..n as u32) as usize;
        let [one, two] = [(); 2].map(|()| random.random_range(1..=longest) as usize);
        let offsets = [0, 1, one, one + 1, one + two, one + two + 1];
        let [before, first, last, after, c, d] =
            offsets.map(|offset| self.tour.order[(start + offset) % n]);
        self.tour.move_reversed([before, first, last, after], [c, d]);
        self.tour.exchange([c, last], [first, d]);
        self.pending.extend([before, first, last, after, c, d]);
        self.length(before, after) + self.length(c, first) + self.length(last, d)
            - (self.length(before, first) + self.length(last, after) + self.length(c, d))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::tours::domain;
    use crate::testing::seeds;

    fn heuristic_length(random: &mut ChaCha8Rng, points: &[Point]) -> f64 {
        let mut order = solve(random, points);
        let edges = order.iter().zip(order.iter().cycle().skip(1));
        let length = edges.map(|(&a, &b)| points[a].distance(points[b])).sum();
        order.sort_unstable();
        assert!(order.into_iter().eq(0..points.len()));
        length
    }

    /// Held and Karp's dynamic programme over subsets.
    fn optimum(points: &[Point]) -> f64 {
        let n = points.len();
        let mut best = vec![vec![f64::INFINITY; n]; 1 << n];
        best[1][0] = 0.0;
        for (set, from, to) in
            (1..1usize << n).flat_map(|s| (0..n * n).map(move |i| (s, i / n, i % n)))
        {
            if set >> to & 1 == 0 {
                let length = best[set][from] + points[from].distance(points[to]);
                best[set | 1 << to][to] = best[set | 1 << to][to].min(length);
            }
        }
        (0..n)
            .map(|last| best[(1 << n) - 1][last] + points[last].distance(points[0]))
            .fold(f64::INFINITY, f64::min)
    }

    /// Held and Karp's 1-tree bound, by subgradient ascent.
    fn lower_bound(points: &[Point], upper: f64) -> f64 {
        let n = points.len();
        let mut penalty = vec![0.0; n];
        let mut bound = 0f64;
        let mut pace = 1.0;
        for _ in 0..250 {
            let cost = |a: usize, b: usize| points[a].distance(points[b]) + penalty[a] + penalty[b];
            let mut to_first: Vec<_> = (1..n).map(|city| (cost(0, city), 0, city)).collect();
            to_first.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut tree = to_first[..2].to_vec();
            let mut fringe: Vec<_> = (2..n).map(|city| (cost(1, city), 1, city)).collect();
            while let Some(index) =
                (0..fringe.len()).min_by(|&a, &b| fringe[a].0.total_cmp(&fringe[b].0))
            {
                let added = fringe.swap_remove(index);
                for edge in fringe.iter_mut().filter(|edge| cost(added.2, edge.2) < edge.0) {
                    *edge = (cost(added.2, edge.2), added.2, edge.2);
                }
                tree.push(added);
            }
            let value =
                tree.iter().map(|edge| edge.0).sum::<f64>() - 2.0 * penalty.iter().sum::<f64>();
            let mut excess = vec![-2.0; n];
            tree.iter().flat_map(|edge| [edge.1, edge.2]).for_each(|city| excess[city] += 1.0);
            let step = pace * (upper - value) / excess.iter().map(|e| e * e).sum::<f64>().max(1.0);
            penalty.iter_mut().zip(excess).for_each(|(penalty, excess)| *penalty += step * excess);
            (bound, pace) = (bound.max(value), pace * 0.985);
        }
        bound
    }

    fn mean_ratio(sizes: &[u32], reference: impl Fn(&[Point], f64) -> f64) -> f64 {
        let ratios = seeds(sizes.len() as u64).zip(sizes).map(|(mut random, &size)| {
            let points = domain(&mut random, size);
            let length = heuristic_length(&mut random, &points);
            let ratio = length / reference(&points, length);
            assert!(ratio > 1.0 - 1e-9);
            ratio
        });
        ratios.sum::<f64>() / sizes.len() as f64
    }

    #[test]
    fn small_tours_are_optimal() {
        let ratio = mean_ratio(&[2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].repeat(3), |points, _| {
            optimum(points)
        });
        println!("{ratio:.4} of the optimum");
        assert!(ratio < 1.0 + 1e-9);
    }

    #[test]
    fn large_tours_are_as_near_a_lower_bound_as_the_docs_say() {
        let ratio = mean_ratio(&[100, 150, 200].repeat(3), lower_bound);
        println!("{ratio:.4} of the Held-Karp bound");
        assert!(ratio < 1.0145);
    }
}
