//! The exchange format of the paper's test suite: three header lines, then two lines a cluster,
//! the centre and all members, as triples `id first last`.

use super::error::quoted;
use super::{Input, Problem, Provenance};
use rustc_hash::FxHashMap;
use subtraj_engine::Cluster;
use subtraj_engine::geometry::Span;

/// Ends the second header line. Files without it, such as the suite's own, are version 1.
const VERSION_MARK: &str = "subtraj-format=";
const VERSION: u32 = 1;

pub fn write(input: &Input, clusters: &[Cluster], provenance: &Provenance) -> String {
    let triple =
        |span: &Span| format!("{} {} {}", input.numbers[span.trajectory], span.first, span.last);
    let one_line = |text: &str| text.replace(['\n', '\r'], " ");
    let file = one_line(&input.path.file_name().unwrap_or_default().to_string_lossy());
    let mut text = format!(
        "{file}\n{} {VERSION_MARK}{VERSION}\n{:.6}\n",
        one_line(&provenance.method),
        provenance.seconds
    );
    for cluster in clusters {
        let members: Vec<_> = cluster.members.iter().map(triple).collect();
        text += &format!("{}\n{}\n", triple(&cluster.centre), members.join(" "));
    }
    text
}

pub fn read(text: &str, input: &Input) -> Result<Vec<Cluster>, Problem> {
    let mut lines = (1..).zip(text.lines());
    let [Some(_), Some((_, method)), Some((_, seconds))] = [(); 3].map(|()| lines.next()) else {
        return Err(Problem::new("expected three header lines: data file, algorithm, seconds"));
    };
    if method
        .rsplit_once(VERSION_MARK)
        .is_some_and(|(_, version)| version.trim().parse() != Ok(VERSION))
    {
        return Err(Problem::at(2, "written by a later release of subtraj; upgrade to read it"));
    } else if seconds.split_whitespace().count() >= 3 {
        return Err(Problem::at(
            3,
            "expected the seconds taken: is the three-line header missing?",
        ));
    }
    let trajectories: FxHashMap<i64, usize> = input.numbers.iter().copied().zip(0..).collect();
    let spans = |(line, text): (usize, &str)| {
        spans(text, &trajectories, input).map_err(|cause| Problem::at(line, cause))
    };
    let mut lines = lines.filter(|(_, text)| !text.trim().is_empty());
    let mut clusters = Vec::new();
    while let Some(line) = lines.next() {
        let [centre] = spans(line)?[..] else {
            return Err(Problem::at(line.0, "expected one centre: id first last"));
        };
        let members =
            lines.next().ok_or_else(|| Problem::at(line.0, "the centre has no line of members"))?;
        clusters.push(Cluster { centre, members: spans(members)? });
    }
    Ok(clusters)
}

fn spans(
    text: &str,
    trajectories: &FxHashMap<i64, usize>,
    input: &Input,
) -> Result<Vec<Span>, String> {
    let number = |word: &str| {
        word.parse::<i64>().map_err(|_| format!("{} is not a whole number", quoted(word)))
    };
    let numbers = text.split_whitespace().map(number).collect::<Result<Vec<_>, _>>()?;
    let (triples, []) = numbers.as_chunks() else {
        return Err("expected triples: id first last".to_owned());
    };
    let span = |&[id, first, last]: &[i64; 3]| {
        let trajectory =
            *trajectories.get(&id).ok_or_else(|| format!("the data has no trajectory {id}"))?;
        let range = usize::try_from(first).ok().zip(usize::try_from(last).ok());
        let span = range
            .map(|(first, last)| Span { trajectory, first, last })
            .filter(|&span| input.data.get(span).is_some());
        let vertices = input.data.trajectory(trajectory).len();
        span.ok_or_else(|| {
            format!(
                "{first} to {last} is not a range of trajectory {id}, which has {vertices} vertices"
            )
        })
    };
    triples.iter().map(span).collect()
}
