use crate::data::{Data, Tiles, warn_of_planar_geojson};
use crate::progress::Meter;
use anyhow::Result;
use std::path::PathBuf;
use subtraj::internal::{Units, check_routes_output, counted, print, write_routes_with_tiles};
use subtraj::{Monitor, RouteOptions, Routes};

/// The table shows this many routes, and a file has all.
const MOST_ROWS: usize = 50;

/// Find the routes that trips share
///
/// A route is a stretch of one trip, at least --min-length long, that at least --min-trips different
/// trips follow within --within. A DISTANCE is a number with m, km, ft, mi or nmi, or a bare number
/// in the data's units, which are metres for longitude and latitude.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  subtraj routes trips.csv --output map.html
  subtraj routes ships.csv --within 500m --min-trips 10 --min-length 5km --either-direction")]
pub struct Args {
    /// How far a trip may stray from a route [default: from the data]
    #[arg(long, value_name = "DISTANCE", value_parser = distance, allow_hyphen_values = true)]
    within: Option<Distance>,
    /// The fewest different trips on a route [default: from the data]
    #[arg(long, value_name = "N")]
    min_trips: Option<usize>,
    /// The shortest route [default: from the data]
    #[arg(long, value_name = "DISTANCE", value_parser = distance, allow_hyphen_values = true)]
    min_length: Option<Distance>,
    /// Count trips that go the other way too
    #[arg(long)]
    either_direction: bool,
    /// A longer gap ends a trip: seconds, a time such as 10m, or none [default: ten times a log's
    /// usual interval, and at least 5m]
    #[arg(long, value_name = "TIME", value_parser = |text: &str| limit(text, |time| Some(humantime::parse_duration(time).ok()?.as_secs_f64())))]
    max_gap: Option<f64>,
    /// A faster jump ends a trip: the data's units a second, a speed such as 200km/h, or none
    /// [default: eight times the usual speed]
    #[arg(long, value_name = "SPEED", value_parser = |text: &str| limit(text, speed))]
    max_speed: Option<f64>,
    /// Write .json, .csv, .geojson, or a map as .png, .svg or .html; may be given several times
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    tiles: Tiles,
    /// The result does not depend on this [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    data: Data,
}

#[derive(Clone, Copy)]
struct Distance {
    value: f64,
    has_unit: bool,
}

/// The number that `text` begins with, times that of the unit that it ends in.
fn with_unit(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let text = text.trim().to_lowercase();
    units
        .iter()
        .find_map(|(name, size)| Some(text.strip_suffix(name)?.trim().parse::<f64>().ok()? * size))
}

fn distance(text: &str) -> Result<Distance, &'static str> {
    let units =
        [("m", 1.0), ("km", 1e3), ("cm", 0.01), ("ft", 0.3048), ("mi", 1609.344), ("nmi", 1852.0)];
    let bare = text.parse().ok().map(|value| Distance { value, has_unit: false });
    let found = bare.or_else(|| Some(Distance { value: with_unit(text, &units)?, has_unit: true }));
    found
        .filter(|one| one.value.is_finite() && one.value >= 0.0)
        .ok_or("expected a distance such as 50m, 2km or 0.5, not below 0")
}

fn speed(text: &str) -> Option<f64> {
    with_unit(text, &[("m/s", 1.0), ("km/h", 1.0 / 3.6), ("mph", 0.44704), ("kn", 1852.0 / 3600.0)])
}

fn limit(text: &str, with_unit: impl Fn(&str) -> Option<f64>) -> Result<f64, &'static str> {
    let none = (text == "none").then_some(f64::INFINITY);
    none.or(text.parse().ok())
        .or_else(|| with_unit(text))
        .ok_or("expected a number, perhaps with a unit, or none")
}

impl Args {
    pub fn run(self) -> Result<()> {
        for output in &self.output {
            check_routes_output(output)?;
            self.data.check_writable("--output", Some(output))?;
        }
        let tiles = self.tiles.for_outputs(&self.output)?;
        let input = self.data.read_aloud()?;
        if !input.is_geographic()
            && [self.within, self.min_length].iter().flatten().any(|given| given.has_unit)
        {
            eprintln!("the data is planar, so its units are taken to be metres");
        }
        let mut options = RouteOptions::default();
        [options.within, options.min_length] =
            [self.within, self.min_length].map(|given| Some(given?.value));
        (options.min_trips, options.either_direction) = (self.min_trips, self.either_direction);
        // Whoever has split the data already has chosen the gap.
        options.max_gap = self.max_gap.or(self.data.is_split().then_some(f64::INFINITY));
        (options.max_speed, options.threads) = (self.max_speed, self.threads.unwrap_or(0).into());
        let meter = Meter::start("resampling", false);
        let found = Monitor::new(&|progress| meter.follow(progress)).routes(&input, &options)?;
        meter.show(1.0, "writing".to_owned());
        self.output
            .iter()
            .try_for_each(|path| write_routes_with_tiles(path, &input, &found, tiles))?;
        drop(meter);

        found.notes.iter().for_each(|note| eprintln!("{note}"));
        found.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        warn_of_planar_geojson(&input, &self.output);
        let flag = |distance: f64| match input.is_geographic() {
            true if distance >= 1000.0 => format!("{}km", distance / 1000.0),
            true => format!("{distance}m"),
            false => distance.to_string(),
        };
        let is_chosen =
            self.within.is_none() || self.min_trips.is_none() || self.min_length.is_none();
        let (within, min_length) = (flag(found.within), flag(found.min_length));
        print(format!(
            "{} --within {within} --min-trips {} --min-length {min_length}",
            if is_chosen { "chose" } else { "with" },
            found.min_trips
        ))?;
        if found.routes.is_empty() {
            return print(format!("no route is shared; {}", what_to_relax(&found)));
        }
        print(table(&found, Units::of(&input)))?;
        if self.output.is_empty() {
            eprintln!(
                "pass --output map.html to explore them, or .png, .svg, .json, .csv or .geojson"
            );
        }
        Ok(())
    }
}

fn what_to_relax(found: &Routes) -> String {
    if found.trips.len() == 1 {
        return "it takes two trips or more: add some, or cut this one with a shorter --max-gap"
            .to_owned();
    }
    let advice = [
        (found.trips.len() >= found.min_trips, "a larger --within"),
        (found.min_trips > 2, "a smaller --min-trips"),
        (found.trips.len() >= found.min_trips, "a shorter --min-length"),
        (found.trips.len() >= found.min_trips && !found.either_direction, "--either-direction"),
    ];
    format!(
        "try {}",
        Vec::from_iter(advice.iter().filter(|one| one.0).map(|one| one.1)).join(", or ")
    )
}

fn table(found: &Routes, units: Units) -> String {
    let mut rows =
        vec![["route", "trips", "ids", "length", "farthest pass", "median time"].map(String::from)];
    rows.extend((1..).zip(&found.routes).take(MOST_ROWS).map(|(number, route): (usize, _)| {
        let [number, trips, ids] = [number, route.trips, route.ids].map(|count| count.to_string());
        let time = route.median_seconds().map_or("-".to_owned(), |seconds| units.time(seconds));
        [number, trips, ids, units.distance(route.length), units.distance(route.farthest()), time]
    }));
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let line = |row: &[String; 6]| {
        Vec::from_iter((0..6).map(|column| format!("{:>1$}", row[column], width(column))))
            .join("  ")
    };
    let more = found.routes.len().checked_sub(MOST_ROWS).filter(|&more| more > 0);
    let more =
        more.map(|more| format!("and {}, which --output has too", counted(more, "smaller route")));
    Vec::from_iter(rows.iter().map(line).chain(more)).join("\n")
}
