//! The last step for one file: reads the times, drops lost fixes, and groups and orders the rest.

use super::{Builder, NO_POSITION};
use crate::error::quoted;
use crate::notes::check_share;
use crate::options::as_planar;
use crate::order::{self, Ordered};
use crate::system::System;
use crate::time::{self, Clock, Times};
use crate::tracks::{Tracks, Ways};
use crate::{Coordinates, Problem};
use rustc_hash::FxHashMap;
use std::mem::take;
use subtraj_engine::geometry::Point;
use subtraj_engine::message;
use subtraj_engine::message::{Message, Setting};

impl Builder<'_> {
    /// Leaves only the notes, and what was passed over.
    pub fn finish(&mut self) -> Result<Tracks, Problem> {
        let system = self.apply_system()?;
        let is_geographic = self.coordinates == Some(Coordinates::Geographic);
        let Times { mut seconds, clock, is_local, .. } = self.read_times(is_geographic)?;
        let mut rows = self.usable_rows(&seconds, is_geographic)?;
        if let Some((count, first)) = self.damaged.take() {
            check_share(count, rows.len(), "row", self.with_advice(first, count > rows.len()))?;
        }
        let trajectories = take(&mut self.trajectories);
        let trajectory = |row: &u32| trajectories[*row as usize];
        if !rows.is_sorted_by_key(trajectory) {
            self.notes.say("interleaved rows grouped by id");
            rows = order::by_trajectory(&rows, &trajectories, self.ids.len());
        }
        let mut ways = Ways::default();
        let mut goes_back = None;
        for own in rows.chunk_by_mut(|a, b| trajectory(a) == trajectory(b)) {
            ways.begin(self.ids.get(trajectory(&own[0]) as usize), own.len());
            if self.layout.is_ordered_by_time {
                match order::by_time(own, &mut seconds, &self.points, is_local) {
                    Ordered::Already => {}
                    Ordered::BySorting => self.notes.say("rows put in order of time"),
                    Ordered::ByTheClockChange => {
                        self.notes.say("an hour repeats, as the clocks were put back")
                    }
                }
            } else if goes_back.is_none() {
                let is_back = |pair: &&[u32]| seconds[pair[1] as usize] < seconds[pair[0] as usize];
                goes_back = own.windows(2).find(is_back).map(|pair| self.lines[pair[1] as usize]);
            }
        }
        if let Some(line) = goes_back {
            let numbering = self.origin.numbering;
            let place =
                (line > 0).then(|| format!(", first at {}", numbering.place(line as usize)));
            let place = place.unwrap_or_default();
            self.warn(format!("time goes backwards{place}; {} is kept", numbering.order()));
        }
        drop(trajectories);
        ways.rows = rows;
        let ways = self.split_by_watches(ways, &seconds);
        if !self.origin.is_one_of_many {
            self.times.drop_if_implied(&seconds);
        }
        let mut tracks = Tracks {
            ids: Default::default(),
            offsets: Vec::new(),
            points: take(&mut self.points),
            times: take(&mut self.times),
            seconds,
            lines: take(&mut self.lines),
            clock: if self.layout.is_sequence { Clock::Order } else { clock },
            coordinates: if is_geographic { Coordinates::Geographic } else { Coordinates::Planar },
            system,
        };
        tracks.rearrange(ways);
        Ok(tracks)
    }

    /// For the id of each line that has a name, that name.
    pub fn take_line_names(&mut self) -> FxHashMap<String, String> {
        take(&mut self.line_names)
    }

    /// Turns the vertices into degrees, unless they are metres on the ground. Returns the system that they are left in.
    fn apply_system(&mut self) -> Result<Option<System>, Problem> {
        let system = self.system().filter(|_| self.coordinates == Some(Coordinates::Planar));
        match system {
            Some(system) if self.options.coordinates.is_some() => {
                // Planar data is not in degrees, whatever its format takes for granted.
                Ok(Some(system)
                    .filter(|own| !own.understood().is_ok_and(|own| own.is_in_degrees())))
            }
            Some(system) if system.is_true_at(&self.points)? => {
                self.notes.say(format!("the system {} is in metres", quoted(&system.definition)));
                Ok(Some(system))
            }
            Some(system) => {
                system.turn_into_degrees(&mut self.points, &mut self.notes)?;
                self.coordinates = Some(Coordinates::Geographic);
                Ok(None)
            }
            None => Ok(None),
        }
    }

    /// Where times decide nothing, they are only passed on as text.
    fn needs_times(&self) -> bool {
        self.layout.is_ordered_by_time || self.options.split_gap.is_some()
    }

    /// For each trajectory. A line beside tracks has no gaps to split at, and may only repeat one of them.
    fn which_need_times(&self, seconds: &[f64]) -> Vec<bool> {
        let mut needs = vec![self.needs_times(); self.ids.len()];
        if self.needs_times()
            && !self.layout.is_ordered_by_time
            && seconds.iter().any(|time| !time.is_nan())
        {
            needs.fill(false);
            self.trajectories
                .iter()
                .zip(seconds)
                .for_each(|(&own, time)| needs[own as usize] |= !time.is_nan());
        }
        needs
    }

    fn read_times(&mut self, is_geographic: bool) -> Result<Times, Problem> {
        let rows = time::Rows {
            stamps: &self.times,
            trajectories: &self.trajectories,
            lines: &self.lines,
            degrees: (is_geographic && !self.layout.is_sequence).then_some(&self.points),
        };
        let unit = self.options.time_unit.or(self.layout.time_unit);
        let times = match time::read(rows, &mut self.dates, unit) {
            Err(_) if !self.needs_times() => {
                Times { seconds: vec![f64::NAN; self.points.len()], ..Times::default() }
            }
            times => times?,
        };
        times.note.into_iter().for_each(|note| self.notes.say(note));
        times.warning.iter().cloned().for_each(|warning| self.notes.warn(warning));
        Ok(times)
    }

    fn usable_rows(&mut self, seconds: &[f64], is_geographic: bool) -> Result<Vec<u32>, Problem> {
        // Loggers write a lost fix as 0, 0, and AIS as longitude 181. Both are real places too.
        let is_stray = |is_mark: fn(&Point) -> bool, is_near: fn(&Point) -> bool| {
            let others = || self.points.iter().filter(|point| !is_mark(point));
            is_geographic && others().nth(1).is_some() && !others().any(is_near)
        };
        let is_origin_lost =
            is_stray(|p| *p == Point::default(), |p| p.distance(Point::default()) <= 1.0);
        let is_181_lost = is_stray(|p| p.x == 181.0, |p| p.x > 170.0);
        let needs_time = self.which_need_times(seconds);
        let mut rows = Vec::with_capacity(self.points.len());
        for (row, time) in seconds.iter().enumerate() {
            let point = self.points[row];
            let line = self.lines[row] as usize;
            if is_origin_lost && point == Point::default() {
                self.skip("at 0, 0, which stands for a lost fix", line)?;
            } else if !(point.x + point.y).is_finite() {
                self.reject(Problem::at(
                    line,
                    "the position has no place on the Earth in its system",
                ))?;
            } else if is_181_lost && point.x == 181.0 {
                self.skip(NO_POSITION, line)?;
            } else if time.is_nan() && needs_time[self.trajectories[row] as usize] {
                self.check_decoded(&self.times.text(row, *time), line)?;
                self.reject(Problem::at(line, self.why_no_time(row)))?;
            } else {
                rows.push(row as u32);
            }
        }
        Ok(rows)
    }

    fn why_no_time(&self, row: usize) -> Message {
        let cure = match self.layout.is_ordered_by_time {
            true => {
                message![Setting::Time.set_to("none"), " keeps ", self.origin.numbering.order()]
            }
            false => message![Setting::SplitGap, " needs one"],
        };
        match &*self.times.text(row, f64::NAN) {
            "" => message!["the vertex has no time, and ", cure],
            text => message![quoted(text), " is not a time like the others, and ", cure],
        }
    }

    /// One impossible latitude is a glitch. Only if `most` rows fail may the coordinates be others.
    fn with_advice(&self, problem: Problem, most: bool) -> Problem {
        match most && Message::from(problem.clone()).to_string().contains("is not between") {
            true => problem.and(message!["if the coordinates are not degrees, pass ", as_planar()]),
            false => problem,
        }
    }
}
