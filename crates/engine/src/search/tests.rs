//! The searches against brute force, on lattices with repeated points, distances of exactly Δ,
//! one-vertex trajectories and removed vertices.

use super::*;
use crate::geometry::simd::Instructions;
use crate::geometry::{Curves, Grid, Interval};
use crate::testing::{lattice_data, plain_frechet, seeds};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

struct Case {
    curves: Curves,
    grid: Grid,
    delta: f64,
}

impl Case {
    fn new(random: &mut ChaCha8Rng, trajectories: usize, longest: usize, side: i32) -> Self {
        let mut curves = Curves::of(&lattice_data(random, trajectories, longest, side));
        let delta = [0.0, 1.0, 2f64.sqrt(), 2.0, 5f64.sqrt(), 5.0][random.random_range(0..6)];
        let grid = Grid::new(&curves, delta);
        for _ in 0..random.random_range(0..8) {
            let column = random.random_range(0..curves.width() as u32);
            curves.remove(Interval::new(column, column));
        }
        Self { curves, grid, delta }
    }

    fn space(&self) -> FreeSpace<'_> {
        FreeSpace::new(&self.curves, self.delta).indexed(&self.grid)
    }

    /// Every subtrajectory, by its end.
    fn subtrajectories(&self) -> Vec<Interval> {
        let ending = |first, last| (first..=last).map(move |first| Interval::new(first, last));
        let within = |p: Interval| (p.first..=p.last).flat_map(move |last| ending(p.first, last));
        self.curves.pieces().into_iter().flat_map(within).collect()
    }

    fn follows(&self, centre: Interval, member: Interval) -> bool {
        let [p, q] = [centre, member].map(|range| self.curves.points(range).collect::<Vec<_>>());
        plain_frechet(&p, &q) <= self.delta
    }

    fn most_members(&self, centre: Interval) -> u32 {
        let mut count = 1;
        let mut free = 0;
        for member in self.subtrajectories() {
            if member.first >= free && !member.overlaps(centre) && self.follows(centre, member) {
                (count, free) = (count + 1, member.last + 1);
            }
        }
        count
    }

    fn assert_cluster(&self, centre: Interval, others: &[Interval]) {
        assert!(others.windows(2).all(|pair| pair[0].last < pair[1].first), "{others:?}");
        assert!(others.iter().all(|&m| !m.overlaps(centre) && self.follows(centre, m)));
    }
}

#[test]
fn both_searches_are_exact_and_the_front_is_within_half() {
    let mut sweep = Sweep::default();
    for mut random in seeds(250) {
        let case = Case::new(&mut random, 5, 9, 4);
        let sized = |centre: Interval| (centre.len(), case.most_members(centre));
        let all: Vec<_> = case.subtrajectories().into_iter().map(sized).collect();
        for given in 1..7 {
            let longest =
                longest_cluster(&mut sweep, case.space(), given, &mut Watch::default()).map(sized);
            let expected = all.iter().filter(|c| c.1 >= given).map(|c| c.0).max();
            assert_eq!(longest.filter(|c| c.1 >= given).map(|c| c.0), expected);

            let largest =
                largest_cluster(&mut sweep, case.space(), given, &mut Watch::default()).map(sized);
            assert_eq!(largest, all.iter().copied().filter(|c| c.0 == given).max());
        }
        for most_members in [0, usize::MAX] {
            let front = find::front(&mut sweep, case.space(), most_members, &mut Watch::default());
            let front: Vec<_> = front.into_iter().map(sized).collect();
            for &(length, size) in &all {
                assert!(front.iter().any(|c| 2 * c.0 >= length && c.1 >= size));
            }
        }
    }
}

/// Trips that go round one walk again and again, and now and then stall or stray.
fn laps(random: &mut ChaCha8Rng) -> Curves {
    let vertices = random.random_range(3..20);
    let lap = crate::testing::walk(random, vertices, 6);
    let trip = |_| {
        let mut points = Vec::new();
        for &point in lap.iter().cycle().skip(random.random_range(0..20)).take(150) {
            points.extend(vec![point; if random.random_bool(0.1) { 2 } else { 1 }]);
            points.extend(random.random_bool(0.01).then_some(crate::Point::new(3.0, 3.0)));
        }
        points
    };
    Curves::of(&crate::Dataset::new([0; 3].map(trip)).unwrap())
}

#[test]
fn on_laps_both_searches_equal_a_sweep_from_every_column() {
    let sweep = &mut Sweep::default();
    for (index, mut random) in seeds(40).enumerate() {
        let curves = laps(&mut random);
        let space = FreeSpace::new(&curves, [0.0, 1.0, 2.0][index % 3]);
        let onwards = |piece: &Interval| {
            let last = piece.last;
            (piece.first..=last).map(move |first| Interval::new(first, last))
        };
        let ranges: Vec<_> = curves.trajectories().iter().flat_map(onwards).collect();

        let size = random.random_range(2..8);
        let each = ranges.iter().flat_map(|&r| longest_from(sweep, space, r, size, Interval::len));
        let expected = each.map(Interval::len).max();
        let longest = longest_cluster(sweep, space, size, &mut Watch::default());
        assert_eq!(longest.map(Interval::len), expected);

        let length = random.random_range(16..80);
        let largest = largest_cluster(sweep, space, length, &mut Watch::default());
        let mut members = |Interval { first, .. }| {
            let centre = Interval::of_length(first, length);
            let runs = sweep.over(space, centre, Members::Shortest);
            pack::count(runs, centre, u32::MAX, Interval::len)
        };
        let expected = ranges.iter().filter(|r| r.len() >= length).map(|&r| members(r)).max();
        assert_eq!(largest.map(members), expected);
    }
}

#[test]
fn a_slide_passes_only_centres_that_have_too_few_members() {
    let sweep = &mut Sweep::default();
    let mut passed = 0;
    for (index, mut random) in seeds(300).enumerate() {
        let curves = laps(&mut random);
        let space = FreeSpace::new(&curves, [0.0, 1.0, 2.0][index % 3]);
        let piece = curves.trajectories()[1];
        let first = piece.first + random.random_range(0..100);
        let centre = Interval::new(first, first + random.random_range(1..50));
        let size = random.random_range(2..12);
        let shifts = slide::Slide::new(space).hopeless_shifts(sweep, piece, centre, size);
        for shift in 0..shifts {
            let shifted = Interval::new(centre.first - shift, centre.last - shift);
            assert_ne!(longest_from(sweep, space, shifted, size, Interval::len), Some(shifted));
        }
        passed += shifts;
    }
    assert!(passed > 500, "{passed}");
}

#[test]
fn every_centre_holds_a_window_of_half_its_length() {
    let windows: Vec<_> = front::windows(Interval::new(5, 160)).collect();
    for (first, last) in (5..=160).flat_map(|first| (first..=160).map(move |last| (first, last))) {
        let is_inside = |window: &&Interval| first <= window.first && window.last <= last;
        assert!(windows.iter().filter(is_inside).any(|window| 2 * window.len() > last - first));
    }
}

#[test]
fn a_front_stays_short_where_the_data_stands_still() {
    let standing = [vec![crate::Point::new(1.0, 1.0); 2500], vec![crate::Point::new(900.0, 900.0)]];
    let front = find_front(&crate::Dataset::new(standing).unwrap(), 1.0).unwrap();
    assert!(front.len() < 30);
    assert_eq!(front.last().unwrap().members.len(), 2500);
}

#[test]
fn packed_members_are_disjoint_and_within_delta() {
    let mut sweep = Sweep::default();
    for mut random in seeds(120) {
        let case = Case::new(&mut random, 4, 14, 5);
        for centre in case.subtrajectories().into_iter().step_by(7) {
            let mut most = pack::most(sweep.over(case.space(), centre, Members::Shortest), centre);
            assert_eq!(most.len() as u32 + 1, case.most_members(centre));
            case.assert_cluster(centre, &most);
            pack::stretch(case.space(), centre, &mut most);
            case.assert_cluster(centre, &most);

            let mut long = Vec::new();
            pack::longest(sweep.over(case.space(), centre, Members::Longest), centre, |m| {
                long.push(m)
            });
            case.assert_cluster(centre, &long);
        }
    }
}

/// Long curves reach the wide runs, the boxes and the grid, which small ones never do.
#[test]
fn runs_match_a_cell_by_cell_row_on_every_instruction_set() {
    for (index, mut random) in seeds(120).enumerate() {
        let case = Case::new(&mut random, 6, 900, [3, 6, 40][index % 3]);
        let Some(&piece) = case.curves.pieces().first() else { continue };
        let centre = Interval::new(piece.first, piece.last.min(piece.first + 12));
        for members in [Members::Shortest, Members::Longest] {
            let expected = plain_last_row(&case, centre, members);
            for instructions in Instructions::available() {
                let mut starts = vec![None; case.curves.width()];
                let mut sweep = Sweep::with(instructions);
                sweep.start(case.space(), centre.first);
                (centre.first + 1..=centre.last)
                    .for_each(|row| sweep.advance(case.space(), row, members));
                for run in sweep.runs() {
                    for column in run.first..=run.last {
                        starts[column as usize] = Some(match members {
                            Members::Shortest => column.min(run.latest),
                            Members::Longest => run.earliest,
                        });
                    }
                }
                assert_eq!(starts, expected);
            }
        }
    }
}

fn plain_last_row(case: &Case, centre: Interval, members: Members) -> Vec<Option<u32>> {
    let mut row = vec![None; case.curves.width()];
    for (i, p) in case.curves.points(centre).enumerate() {
        let below = std::mem::replace(&mut row, vec![None; case.curves.width()]);
        for j in (1..row.len()).filter(|&j| case.curves.point(j as u32).distance(p) <= case.delta) {
            let starts = [below[j], below[j - 1], row[j - 1], (i == 0).then_some(j as u32)];
            row[j] = match members {
                Members::Shortest => starts.into_iter().flatten().max(),
                Members::Longest => starts.into_iter().flatten().min(),
            };
        }
    }
    row
}

#[test]
fn a_hurried_search_finds_true_members_of_a_centre_no_longer_than_the_longest() {
    let mut shortened = 0;
    for mut random in seeds(200) {
        let case = Case::new(&mut random, 6, 30, 4);
        let Some(&piece) = case.curves.pieces().first() else { continue };
        let space = case.space();
        let sweep = &mut Sweep::default();
        let longest = longest_from(sweep, space, piece, 3, Interval::len);
        let limits = SweepLimits { patience: 5, runs: 6, columns: 25 };
        let Some(centre) = hurried_longest_from(sweep, space, piece, 3, Interval::len, limits)
        else {
            continue;
        };
        assert!(longest.is_some_and(|longest| centre.last <= longest.last));
        assert!(
            pack::most(sweep.runs(), centre).into_iter().all(|member| case.follows(centre, member))
        );
        shortened += u32::from(longest != Some(centre));
    }
    assert!(shortened > 5);
}

#[test]
fn the_longest_centre_on_shared_rows_has_enough_members_and_none_beyond_delta() {
    let mut sweep = Sweep::default();
    let mut shortened = 0;
    for mut random in seeds(150) {
        let walks = [0; 4].map(|_| crate::testing::walk(&mut random, 30, 12));
        let curves = Curves::of(&crate::Dataset::new(walks).unwrap());
        let exact = FreeSpace::new(&curves, 5.0);
        let range = curves.trajectories()[0];
        let longest = longest_from(&mut sweep, exact, range, 3, Interval::len).unwrap();
        let centre =
            longest_from(&mut sweep, exact.skipping(1.5), range, 3, Interval::len).unwrap();
        let members = pack::most(sweep.runs(), centre);
        assert!(members.len() >= 2 && centre.last <= longest.last);
        let points = |range| curves.points(range).collect::<Vec<_>>();
        assert!(members.into_iter().all(|m| plain_frechet(&points(centre), &points(m)) <= 5.0));
        shortened += usize::from(centre != longest);
    }
    assert!(shortened > 0);
}

#[test]
fn shared_rows_admit_no_member_beyond_delta_and_miss_none_well_within() {
    check_shared_rows(5.0, 1.5, 12);
    // Half of Δ is the most that the engine shares. On these walks many rows then turn back.
    check_shared_rows(5.0, 2.5, 6);
}

fn check_shared_rows(delta: f64, shared: f64, side: i32) {
    let mut sweep = Sweep::default();
    let mut found = 0;
    let mut missed = 0;
    for mut random in seeds(150) {
        let walks = [0; 3].map(|_| crate::testing::walk(&mut random, 30, side));
        let curves = Curves::of(&crate::Dataset::new(walks).unwrap());
        let all = curves.trajectories();
        let first = curves.trajectories()[0].first;
        let centre = Interval::new(first, first + random.random_range(0..30));
        let space = FreeSpace::new(&curves, delta).skipping(shared);
        let runs = sweep.over(space, centre, Members::Longest);
        let points = |range| curves.points(range).collect::<Vec<_>>();
        let distance =
            |first, last| plain_frechet(&points(centre), &points(Interval::new(first, last)));
        for (whole, last) in
            all[1..].iter().flat_map(|w| (w.first..=w.last).map(move |last| (w, last)))
        {
            match runs.iter().find(|run| (run.first..=run.last).contains(&last)) {
                Some(run) => {
                    assert!(distance(run.earliest, last) <= delta);
                    assert!(distance(run.latest.min(last), last) <= delta);
                    found += 1;
                }
                None => {
                    let least = (whole.first..=last)
                        .map(|first| distance(first, last))
                        .fold(f64::MAX, f64::min);
                    assert!(least > delta - 1.001 * shared);
                    missed += usize::from(least <= delta);
                }
            }
        }
    }
    assert!(found > 200 && missed > 0, "{found} {missed}");
}

#[test]
fn a_centre_that_fails_in_a_shared_row_leaves_the_members_of_the_last_that_did_not() {
    let parked = (0..16).map(|step| crate::Point::new(1e-3 * f64::from(step), 0.0));
    let beyond = [crate::Point::new(0.02, 0.0), crate::Point::new(9.0, 0.0)];
    for stay in 10..=16 {
        let trip = Vec::from_iter(parked.clone().take(stay - 1).chain(beyond));
        let curves = Curves::of(&crate::Dataset::new([trip]).unwrap());
        let space = FreeSpace::new(&curves, 1.0).skipping(0.5);
        let mut sweep = Sweep::default();
        let centre = longest_from(&mut sweep, space, curves.trajectories()[0], 2, Interval::len);
        assert_eq!(pack::most(sweep.runs(), centre.unwrap()).len(), 1, "{stay}");
    }
}

#[test]
fn a_shared_row_that_turns_back_keeps_a_copy_of_its_centre() {
    let to_and_fro = [-5.0, 0.0, 0.99, -0.9, 0.0, 5.0].map(|x| crate::Point::new(x, 0.0));
    let curves = Curves::of(&crate::Dataset::new([to_and_fro, to_and_fro]).unwrap());
    let &[centre, copy] = curves.trajectories() else { panic!("there are two trips") };
    let space = FreeSpace::new(&curves, 1.9).skipping(1.0);
    let mut members = Vec::new();
    let mut sweep = Sweep::default();
    pack::longest(sweep.over(space, centre, Members::Longest), centre, |found| members.push(found));
    assert_eq!(members, [copy]);
}
