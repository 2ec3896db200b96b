//! Downloads a data set into the cache. Only a file with the right checksum gets there.

use super::download::download;
use super::published::{Published, cache, is_offline, variable};
use anstream::eprintln;
use anyhow::{Context, Result, bail, ensure};
use sha1::{Digest, Sha1};
use std::path::PathBuf;
use subtraj_formats::file;

/// Git's id of a file.
pub fn blob_id(content: &[u8]) -> String {
    hex::encode(
        Sha1::new_with_prefix(format!("blob {}\0", content.len())).chain_update(content).finalize(),
    )
}

pub fn fetch(published: &Published) -> Result<PathBuf> {
    let Published { name, base, entry, .. } = published;
    let Some(upstream) = &entry.upstream else { bail!("{name}: {}", published.how_to_get()) };
    let expected =
        entry.blob.as_ref().with_context(|| format!("the catalogue has no checksum for {name}"))?;
    ensure!(!is_offline(), "{name} was not fetched, because SUBTRAJ_OFFLINE is set");
    let path =
        cache().context("there is no cache folder; set SUBTRAJ_CACHE")?.join(published.file_name());
    let base =
        variable("SUBTRAJ_MIRROR").map_or(base.clone(), |mirror| mirror.to_string_lossy().into());
    let url = format!("{}/{upstream}", base.trim_end_matches('/'));

    eprintln!("fetching {name} from {url}");
    let content = download(&url).with_context(|| format!("cannot fetch {name} from {url}"))?;
    let found = blob_id(&content);
    ensure!(found == *expected, "{url} has the checksum {found}, not {expected}; nothing was kept");
    file::replace(&path, content)?;
    eprintln!("{name}: {}", entry.credit);
    Ok(path)
}
