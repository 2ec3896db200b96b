//! A clustering as JSON, which can be read back.

use super::table::Row;
use super::{Member, Provenance, check_ranges, members_table};
use crate::{Input, Problem};
use serde::{Deserialize, Serialize};
use subtraj_engine::Cluster;
use subtraj_engine::geometry::Span;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Document<M> {
    version: u32,
    method: String,
    clusters: Vec<StoredCluster<M>>,
}

#[derive(Serialize, Deserialize)]
struct StoredCluster<M> {
    centre: M,
    members: Vec<M>,
}

#[derive(Deserialize)]
struct Range {
    id: String,
    trajectory: usize,
    first: usize,
    last: usize,
}

pub fn write(
    input: &Input,
    clusters: &[Cluster],
    provenance: &Provenance,
) -> serde_json::Result<Vec<u8>> {
    let centre = |(cluster, own): (usize, &Cluster)| Member {
        cluster,
        centre: own.centre,
        span: own.centre,
    };
    let centres = members_table(input, clusters.iter().enumerate().map(centre), false);
    let members = members_table(input, Member::all(clusters), false);
    let mut rows = (0..).map(|row| Row(&members, row));
    let entry = |(index, cluster): (usize, &Cluster)| StoredCluster {
        centre: Row(&centres, index),
        members: rows.by_ref().take(cluster.members.len()).collect(),
    };
    let clusters = clusters.iter().enumerate().map(entry).collect();
    serde_json::to_vec_pretty(&Document {
        version: VERSION,
        method: provenance.method.clone(),
        clusters,
    })
}

pub fn read(text: &str, input: &Input) -> Result<Vec<Cluster>, Problem> {
    let document: Document<Range> = serde_json::from_str(text)?;
    if document.version != VERSION {
        return Err(Problem::new("written by a later release of subtraj; upgrade to read it"));
    }
    let span = |&Range { ref id, trajectory, first, last }: &Range| match trajectory
        < input.ids.len()
    {
        true if input.id(trajectory) == id => Ok(Span { trajectory, first, last }),
        _ => Err(Problem::new(format!(
            "trajectory {trajectory} of the data is not {id:?}: was the data read with other flags?"
        ))),
    };
    let cluster = |entry: &StoredCluster<Range>| {
        Ok(Cluster {
            centre: span(&entry.centre)?,
            members: entry.members.iter().map(span).collect::<Result<_, Problem>>()?,
        })
    };
    let clusters = document.clusters.iter().map(cluster).collect::<Result<Vec<_>, Problem>>()?;
    check_ranges(input, &clusters)?;
    Ok(clusters)
}
