//! Downloads a data set into the cache. Only a file with the right checksum gets there.

use super::{Published, cache, is_offline, variable};
use crate::format::file;
use anyhow::{Context, Result, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use sha1::{Digest, Sha1};
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

const LARGEST_DOWNLOAD: u64 = 1 << 30;

pub fn fetch(published: &Published) -> Result<PathBuf> {
    let Published { name, base, entry } = published;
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
    let found = hex::encode(
        Sha1::new_with_prefix(format!("blob {}\0", content.len()))
            .chain_update(&content)
            .finalize(),
    );
    ensure!(found == *expected, "{url} has the checksum {found}, not {expected}; nothing was kept");
    file::replace(&path, content)?;
    eprintln!("{name}: {}", entry.credit);
    Ok(path)
}

fn download(url: &str) -> Result<Vec<u8>> {
    #[expect(
        deprecated,
        reason = "it lacks post-quantum key exchange, which public, checksummed files do not need"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = ureq::tls::TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build();
    let patience = Some(Duration::from_secs(20));
    let config = ureq::Agent::config_builder()
        .tls_config(tls)
        .timeout_resolve(patience)
        .timeout_connect(patience);
    let config =
        config.timeout_recv_response(patience).timeout_recv_body(Some(Duration::from_secs(1800)));
    let body = config.build().new_agent().get(url).call()?.into_body();

    let bar = body.content_length().map_or_else(ProgressBar::no_length, ProgressBar::new);
    bar.set_style(ProgressStyle::with_template("{bar:30} {bytes}/{total_bytes} {eta}")?);
    let mut content = Vec::new();
    let outcome =
        bar.wrap_read(body.into_reader()).take(LARGEST_DOWNLOAD).read_to_end(&mut content);
    bar.finish_and_clear();
    outcome.context("the download was cut short")?;
    Ok(content)
}
