//! Decides which columns hold the id and the time. Every candidate for the one is tried with every
//! candidate for the other. A reading's score is its `fit` to the values, less the evidence of its names.

use super::Head;
use super::fit::{Fit, Groups, Judge, Times};
use super::names::{self, Finder, IdName, TimeName};
use super::number;
use super::position::Position;
use super::sample::{Sample, joined};
use crate::builder::{AtJumps, Builder, Watch};
use crate::error::Numbering;
use crate::joining::Schema;
use crate::notes::in_doubt;
use crate::time::{self, Kind};
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting};

/// Beyond this many columns, a column is tried as the id or the time only if its name suggests it.
const MOST_TRIED: usize = 64;
/// If a column's name does not suggest an id, each change of its value from one row to the next adds
/// this much to the cost of taking it as one.
const SWITCH: f64 = 0.1;
/// Two readings that both have names for them are too close to call if their costs differ by less than
/// this much a row. Without such names they must be within half of one row's cost.
const CLOSE: f64 = 0.02;
/// Rows plainly mix several trajectories if an id lowers their cost by this much a row.
const PLAINLY: f64 = 0.1;
/// In a table of at least this many rows and no id, we check that the rows follow each other as those
/// of one trajectory do.
const ENOUGH_ROWS: usize = 20;
/// They do not if the mean step from one row to the next is over this share of the data's spread.
const UNRELATED: f64 = 0.4;

#[derive(Default)]
pub struct Reading {
    pub id: Vec<usize>,
    /// Beside a guessed trip id, the vehicle. Two vehicles never make one trajectory.
    pub owner: Option<usize>,
    pub time: Vec<usize>,
    /// Each row holds a line.
    pub has_lines: bool,
    /// There is no id, and the rows do not follow each other as those of a trajectory do.
    pub are_rows_unrelated: bool,
}

/// Columns that may be the id, or the time.
struct Candidate<T> {
    columns: Vec<usize>,
    /// What speaks for it besides the fit, in the cost of a row. Above 0 it is a name.
    evidence: f64,
    values: T,
}

#[derive(Clone, Copy)]
struct Scored<'a> {
    id: &'a Candidate<Groups>,
    time: &'a Candidate<Times>,
    fit: Fit,
    score: f64,
}

struct Chooser<'a> {
    finder: Finder<'a>,
    /// Only the rows with a position.
    sample: Sample<'a>,
    /// The columns that are not the position's.
    free: Vec<usize>,
}

impl Chooser<'_> {
    fn id(&self, columns: Vec<usize>, evidence: f64) -> Candidate<Groups> {
        let values = Groups::by(self.sample.rows.iter().map(|row| joined(row, &columns, "/")));
        Candidate { columns, evidence, values }
    }

    fn time(&self, columns: Vec<usize>, evidence: f64) -> Candidate<Times> {
        let texts = self.sample.rows.iter().filter_map(|row| Some(row[*columns.last()?]));
        let seconds = if columns.is_empty() { Vec::new() } else { self.sample.times(&columns) };
        Candidate { values: Times { seconds, is_local: time::are_local(texts) }, columns, evidence }
    }

    /// Aircraft call their heading `track`. Tracks are counted from 0 or 1, or have larger numbers.
    fn is_heading(&self, column: usize) -> bool {
        let numbers = || self.sample.values(column).filter_map(number::value);
        names::normal(self.finder.name(column)) == "track"
            && self.sample.mostly(column, number::is_number)
            && numbers().all(|angle| (0.0..=360.0).contains(&angle))
            && (numbers().all(|angle| angle > 1.0)
                || numbers().any(|angle| angle > 2.0 * numbers().count() as f64))
            && (0..self.finder.width)
                .any(|other| IdName::of(self.finder.name(other)) == IdName::Mover)
    }

    /// `halves` are the columns that make a time only together with others.
    fn ids(&self, halves: &[usize], is_one_of_many: bool) -> Vec<Candidate<Groups>> {
        let rows = self.sample.rows.len().max(1) as f64;
        let candidate = |&column: &usize| {
            let name = IdName::of(self.finder.name(column));
            let filled = self.sample.values(column).count() as f64 / rows;
            let is_possible = name != IdName::Measure
                && filled > 0.5
                && !halves.contains(&column)
                && !self.sample.has_fractions(column)
                && !self.is_heading(column);
            let mut candidate = is_possible.then(|| self.id(vec![column], 0.0))?;
            let groups = candidate.values.rows.len() as f64;
            let switches = candidate.values.switches as f64;
            candidate.evidence = match name {
                IdName::Id if groups == rows && self.sample.is_whole && rows > 1.0 => return None,
                IdName::Trip | IdName::Mover | IdName::Id => name.evidence() * filled,
                _ if 2.0 * groups > rows || filled < 0.95 => return None,
                // In a folder a file is one trip, unless its rows plainly mix several.
                _ if is_one_of_many => -PLAINLY,
                IdName::Identifier => -SWITCH * switches / rows / 2.0 - 1e-9,
                _ => -SWITCH * switches / rows - 1e-9,
            };
            Some(candidate)
        };
        let mut all = vec![self.id(Vec::new(), 0.0)];
        all.extend(self.free.iter().filter_map(candidate));
        // A name is no reason to take a column that tells nothing apart in place of one that does.
        let is_constant = |id: &&Candidate<Groups>| id.values.rows.len() == 1;
        let named = all.iter().filter(is_constant).max_by(|a, b| a.evidence.total_cmp(&b.evidence));
        if let Some(named) = named.filter(|id| id.evidence > 0.0) {
            // Its other values may come after the sample.
            let kept = if self.sample.is_whole { &[] } else { &named.columns[..] };
            let beside = |id: &Candidate<Groups>| {
                self.id([kept, &id.columns].concat(), named.evidence - PLAINLY)
            };
            all.extend(Vec::from_iter(
                all.iter().filter(|id| !is_constant(id) && id.evidence <= 0.0).map(beside),
            ));
        }
        all
    }

    fn times(&self) -> Vec<Candidate<Times>> {
        let name = |column: usize| TimeName::of(self.finder.name(column));
        let kinds: Vec<_> =
            self.free.iter().map(|&column| (column, self.sample.time_kind(column))).collect();
        let is_day = |column: usize| {
            // A day may be written as its midnight, in any zone.
            let times = self.sample.times(&[column]).into_iter();
            let mut clocks = times.filter(|time| !time.is_nan()).map(|time| time % time::DAY);
            self.sample.mostly(column, |text| text.len() <= 11 && !text.contains(':'))
                || clocks.next().is_some_and(|first| {
                    first % 1800.0 == 0.0
                        && clocks.all(|clock| [0.0, 3600.0].contains(&(clock - first).abs()))
                })
        };
        let days = kinds.iter().filter(|&&(column, kind)| {
            (kind == Some(Kind::Date) || name(column) == TimeName::Date) && is_day(column)
        });
        let days: Vec<usize> = days.map(|day| day.0).collect();
        let mut all = vec![self.time(Vec::new(), 0.0)];
        for &(column, kind) in &kinds {
            let evidence = name(column).evidence(kind.is_some());
            let is_clock = matches!(kind, Some(Kind::Clock | Kind::Duration))
                || kind.is_none() && name(column) == TimeName::Time;
            let with_day = days
                .iter()
                .filter(|_| is_clock)
                .map(|&day| self.time(vec![day, column], evidence.unwrap_or(0.0)));
            let with_day = with_day.take(3).find(|time| time.is_mostly_read());
            all.extend(with_day.or_else(|| Some(self.time(vec![column], evidence?))));
        }
        let parts = names::time_parts(self.finder.header);
        all.extend((!parts.is_empty()).then(|| self.time(parts, TimeName::IN_PARTS)));
        all
    }

    /// The other `ids` that may split the trajectories of the `best`: those that have only one value so
    /// far, and those that change within a trajectory.
    fn watches(
        &self,
        best: &Scored,
        ids: &[Candidate<Groups>],
        owner: Option<usize>,
    ) -> Vec<Watch> {
        let ways = &best.id.values.rows;
        let is_named = |column| !matches!(IdName::of(self.finder.name(column)), IdName::Other);
        let mut all = Vec::new();
        for id in ids {
            let [column] = id.columns[..] else { continue };
            let value = |row: &u32| self.sample.rows[*row as usize][column];
            let changes =
                ways.iter().any(|rows| rows.iter().any(|row| value(row) != value(&rows[0])));
            let may_change = id.values.rows.len() == 1 && !self.sample.is_whole;
            let is_used = best.id.columns.contains(&column)
                || best.time.columns.contains(&column)
                || owner == Some(column);
            if !is_used && (may_change || changes && (ways.len() == 1 || is_named(column))) {
                let both = [&best.id.columns[..], &[column]].concat();
                let [own, other] = [&best.id.columns, &both]
                    .map(|columns| self.finder.mention(Setting::Id, columns).into());
                let at_jumps = match (ways.len(), is_named(column)) {
                    (1, _) => AtJumps::Split,
                    (_, true) => AtJumps::Warn(in_doubt(own, other)),
                    (_, false) => AtJumps::GoOn,
                };
                all.push(Watch::new(column, self.finder.key(column), at_jumps));
            }
        }
        all.sort_by_key(|watch| (!is_named(watch.column), watch.column));
        all.dedup_by_key(|watch| watch.column);
        all
    }

    /// Whether four bare columns are `frame id x y` rather than `id t x y`.
    fn looks_swapped(&self, judge: &Judge) -> bool {
        let firsts: Vec<f64> = self.sample.values(0).filter_map(number::value).collect();
        let steps: Vec<f64> =
            firsts.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step != 0.0).collect();
        if steps.len() < 2 || steps.iter().any(|&step| step < 0.0) {
            return false;
        }
        let [own, swapped] = [[0, 1], [1, 0]].map(|[id, time]| {
            judge.fit(&self.id(vec![id], 0.0).values, &self.time(vec![time], 0.0).values)
        });
        // Frames are counted in steps more often than ids are.
        let is_like_frames = steps.iter().all(|&step| step == steps[0] && step > 1.0);
        swapped.cost_within.is_some()
            && swapped.cost < own.cost + if is_like_frames { 0.1 } else { -0.45 }
    }
}

impl Candidate<Times> {
    fn is_mostly_read(&self) -> bool {
        let seconds = &self.values.seconds;
        2 * seconds.iter().filter(|time| time.is_nan()).count() <= seconds.len()
    }
}

impl<'a> Scored<'a> {
    fn new(judge: &Judge, id: &'a Candidate<Groups>, time: &'a Candidate<Times>) -> Self {
        let fit = judge.fit(&id.values, &time.values);
        // An id by name may cut a way where it likes: that is what trips do to a vehicle's day.
        let cost = fit
            .cost_within
            .filter(|_| id.evidence > 0.1)
            .map_or(fit.cost, |within| within.min(fit.cost));
        // A time that never advances is that of something else, such as the start of the trip.
        let time_evidence = if fit.tied > 0.99 { time.evidence.min(0.0) } else { time.evidence };
        Self { id, time, fit, score: cost - id.evidence - time_evidence }
    }

    /// The settings that choose it over `other`.
    fn settings(&self, other: &Self, finder: Finder) -> Message {
        let both = [
            (Setting::Id, &self.id.columns, &other.id.columns),
            (Setting::Time, &self.time.columns, &other.time.columns),
        ];
        let differing = both.into_iter().filter(|(_, own, other)| own != other);
        Message::joined(differing.map(|(setting, own, _)| finder.mention(setting, own)), " ")
    }
}

impl Reading {
    pub fn choose(
        head: &Head,
        sample: &Sample,
        position: &Position,
        builder: &mut Builder,
    ) -> Result<Self, Message> {
        let finder = Finder { header: &head.names, width: head.width };
        let options = builder.options;
        let given = |names: &Option<String>, setting| {
            names.as_ref().map(|names| finder.several(names, setting)).transpose()
        };
        let is_alike = |table: &&Schema| {
            table.columns.len() == head.width
                && (0..head.width).all(|own| table.columns.contains(&finder.key(own)))
        };
        let learnt = builder.lessons.schemas.iter().find(is_alike).map(|table| {
            table.id.iter().filter_map(|name| finder.given(name, Setting::Id).ok()).collect()
        });
        let id = given(&options.id, Setting::Id)?.or(learnt);
        let time = given(&options.time, Setting::Time)?;
        if position.has_lines(sample) {
            let rank = |column: &usize| {
                IdName::of(finder.name(*column)).rank_for_lines(finder.name(*column))
            };
            let by_name = (0..head.width).filter(|column| rank(column).is_some()).min_by_key(rank);
            return Ok(Self {
                id: id.unwrap_or(Vec::from_iter(by_name)),
                has_lines: true,
                ..Self::default()
            });
        }
        let (rows, points) =
            sample.rows.iter().filter_map(|row| Some((row.clone(), position.of(row)?))).unzip();
        let is_named = |column: usize| {
            IdName::of(finder.name(column)).evidence() > 0.0
                || TimeName::of(finder.name(column)) != TimeName::Other
        };
        let free = (0..head.width)
            .filter(|&column| !position.uses(column) && (column < MOST_TRIED || is_named(column)));
        let sample = Sample { rows, is_whole: sample.is_whole, repeats_from: None };
        let chooser = Chooser { finder, sample, free: free.take(2 * MOST_TRIED).collect() };
        let judge = Judge::new(points);
        let is_position_given = options.x.is_some() || options.lon.is_some();
        match (finder.header, finder.width, position.columns()) {
            ([], 4, [2, 3] | [3, 2]) => {
                if id.is_none() && time.is_none() && chooser.looks_swapped(&judge) {
                    builder.notes.warn(message![
 "read as `id t x y`, but the rows fit `frame id x y` too; if they are that, pass ",
 Setting::Id.set_to(2), " ", Setting::Time.set_to(1), ", and if not, ", Setting::Id.set_to(1)]);
                }
                Ok(Self {
                    id: id.unwrap_or(vec![0]),
                    time: time.unwrap_or(vec![1]),
                    ..Self::default()
                })
            }
            ([], 3, [0, 1]) if builder.origin.name.is_some() && !is_position_given => Ok(Self {
                id: id.unwrap_or_default(),
                time: time.unwrap_or(vec![2]),
                ..Self::default()
            }),
            _ => {
                let reading = Self::best(&chooser, &judge, [id, time], builder)?;
                let is_guessed = options.id.is_none() && !builder.origin.is_one_of_many;
                match head.may_be_unrelated
                    && is_guessed
                    && reading.id.is_empty()
                    && reading.time.is_empty()
                {
                    true => Err(message![
                        "there is no LineString, and the points have no id or time; name those properties with ",
                        Setting::Id,
                        " and ",
                        Setting::Time,
                        ", or pass ",
                        Setting::Id.set_to("none"),
                        " if they are one trajectory in the file's order"
                    ]),
                    false => Ok(reading),
                }
            }
        }
    }

    /// Columns that are `given` for the id and for the time are the only candidates.
    fn best(
        chooser: &Chooser,
        judge: &Judge,
        given: [Option<Vec<usize>>; 2],
        builder: &mut Builder,
    ) -> Result<Self, Message> {
        let [id, time] = given;
        let finder = chooser.finder;
        let rows = chooser.sample.rows.len();
        let has_id = id.is_some();
        let has_time = time.is_some();
        let all_times =
            time.map_or_else(|| chooser.times(), |columns| vec![chooser.time(columns, 0.0)]);
        let (times, unread): (Vec<_>, Vec<_>) =
            all_times.into_iter().partition(|time| has_time || time.is_mostly_read());
        let halves: Vec<usize> = times
            .iter()
            .filter(|time| time.columns.len() > 1)
            .flat_map(|time| time.columns.clone())
            .collect();
        let ids = id.map_or_else(
            || chooser.ids(&halves, builder.origin.is_one_of_many),
            |columns| vec![chooser.id(columns, 0.0)],
        );
        let pairs = ids.iter().flat_map(|id| times.iter().map(move |time| (id, time)));
        let apart = pairs.filter(|(id, time)| {
            has_id && has_time || !id.columns.iter().any(|column| time.columns.contains(column))
        });
        let mut all: Vec<Scored> = apart.map(|(id, time)| Scored::new(judge, id, time)).collect();
        all.sort_by(|a, b| a.score.total_cmp(&b.score));
        let best = all[0];

        let is_rival = |other: &&Scored| {
            let both_named = |own: f64, other: f64| own.min(other) > 0.1;
            let margin = match other.id.columns == best.id.columns {
                true if both_named(best.time.evidence, other.time.evidence) => CLOSE,
                false if both_named(best.id.evidence, other.id.evidence) => CLOSE,
                _ => 0.5 / rows as f64,
            };
            // Or its names speak for it, and only the values against it.
            let is_overruled = other.id.evidence > best.id.evidence.max(0.1)
                && other.fit.cost_within.is_some()
                && other.time.columns == best.time.columns;
            other.fit.outcome != best.fit.outcome
                && (other.score < best.score + margin || is_overruled)
        };
        if let Some(rival) = all.iter().find(is_rival) {
            builder
                .notes
                .warn(in_doubt(best.settings(rival, finder), rival.settings(&best, finder)));
        }
        if let Some(time) = unread
            .iter()
            .find(|time| time.evidence > TimeName::IN_PARTS)
            .filter(|_| best.time.columns.is_empty())
        {
            let name = finder.label(time.columns[0]);
            builder.notes.warn(message![
                name,
                " holds no times that can be read, so ",
                builder.origin.numbering.order(),
                " is kept; see ",
                Setting::Time,
                " and ",
                Setting::DateOrder
            ]);
        }
        let is_scattered = !has_id && best.id.columns.is_empty() && best.fit.stride > UNRELATED;
        if is_scattered && rows >= ENOUGH_ROWS {
            let cure = message![
                "name the column of trajectories with ",
                Setting::Id,
                ", or pass ",
                Setting::Id.set_to("none")
            ];
            if best.fit.tied > 1.0 / 3.0 {
                return Err(message![
                    "no id column was found, but times repeat as if there were several trajectories; ",
                    cure
                ]);
            }
            builder.notes.warn(message!["no id column was found, but the rows do not follow each other as those of one trajectory do; ", cure]);
        }
        let is = |column: usize, name| IdName::of(finder.name(column)) == name;
        let is_trip = !has_id && best.id.columns.iter().any(|&column| is(column, IdName::Trip));
        let owner =
            chooser.free.iter().copied().find(|&column| is_trip && is(column, IdName::Mover));
        builder.watches = chooser.watches(&best, &ids, owner);
        // A few fixes with times are a short trip.
        let fewest = if best.time.columns.is_empty() { ENOUGH_ROWS / 4 } else { ENOUGH_ROWS };
        Ok(Self {
            id: best.id.columns.clone(),
            time: best.time.columns.clone(),
            owner,
            has_lines: false,
            are_rows_unrelated: is_scattered && rows >= fewest,
        })
    }

    pub fn describe(&self, finder: Finder, numbering: Numbering) -> String {
        let names = |columns: &[usize], otherwise: &str| match columns {
            [] => otherwise.to_owned(),
            _ => Vec::from_iter(columns.iter().map(|&column| finder.label(column))).join(" and "),
        };
        format!(
            "id: {}, time: {}",
            names(&self.id, "none"),
            names(&self.time, &format!("none, so {}", numbering.order()))
        )
    }
}
