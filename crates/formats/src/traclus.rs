//! TRACLUS's `.tra`: the dimensions, the number of trajectories, then a line for each with its id,
//! its number of vertices and their coordinates.

use super::builder::{Builder, Layout};
use super::{Coordinates, Problem};
use subtraj_engine::geometry::Point;

/// The dimensions and the number of trajectories.
fn header(text: &str) -> Option<(usize, usize)> {
    let mut numbers = text.lines().map(|line| line.trim().parse().ok());
    Some((numbers.next()?.filter(|dimensions| (2..=4).contains(dimensions))?, numbers.next()??))
}

pub fn is_traclus(start: &str) -> bool {
    header(start).is_some()
        && start.lines().nth(2).is_some_and(|line| line.split_whitespace().count() >= 4)
}

pub fn read(text: &str, builder: &mut Builder) -> Result<(), Problem> {
    let (dimensions, promised) = header(text).unwrap_or((2, 0));
    builder.notes.say("TRACLUS, a trajectory a line");
    builder.layout = Layout::in_order(Coordinates::Planar);
    for (line, row) in (1..).zip(text.lines()).skip(2) {
        let mut words = row.split_whitespace();
        let Some(name) = words.next() else { continue };
        let numbers: Option<Vec<f64>> = words.map(|word| word.parse().ok()).collect();
        let coordinates = numbers
            .as_deref()
            .and_then(<[_]>::split_first)
            .filter(|(count, all)| **count * dimensions as f64 == all.len() as f64);
        let Some((_, coordinates)) = coordinates else {
            let cause =
                format!("expected an id, a number of vertices, and {dimensions} numbers for each");
            builder.reject(Problem::at(line, cause))?;
            continue;
        };
        let id = builder.unused_id(name);
        coordinates
            .chunks(dimensions)
            .try_for_each(|vertex| builder.push(&id, Point::new(vertex[0], vertex[1]), "", line))?;
    }
    if builder.trajectory_count() != promised {
        builder.warn(format!(
            "line 2 promises {promised} trajectories, but there are {}",
            builder.trajectory_count()
        ));
    }
    Ok(())
}
