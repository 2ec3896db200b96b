//! One download, with the patience, trust and proxy rules that curl has.

use super::variable;
use anyhow::{Context, Result, anyhow, bail};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::Read;
use std::sync::{Arc, mpsc};
use std::time::Duration;
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Body, Proxy};

const LARGEST_DOWNLOAD: u64 = 1 << 30;
const ATTEMPTS: u32 = 4;
const LONGEST_WAIT_SECONDS: u64 = 60;

fn text_of(names: &[&str]) -> Option<String> {
    names.iter().find_map(|name| variable(name)).map(|value| value.to_string_lossy().into())
}

/// How long a server may stay silent.
fn patience() -> Duration {
    let seconds = text_of(&["SUBTRAJ_PATIENCE"]).and_then(|text| text.parse().ok());
    Duration::from_secs(seconds.unwrap_or(20).clamp(1, 3600))
}

/// The variable for the address's own scheme goes before `ALL_PROXY`.
fn proxy(url: &str) -> Result<Option<Proxy>> {
    let own = if url.starts_with("https:") {
        ["https_proxy", "HTTPS_PROXY"]
    } else {
        ["http_proxy", "HTTP_PROXY"]
    };
    let Some(address) = text_of(&own).or_else(|| text_of(&["all_proxy", "ALL_PROXY"])) else {
        return Ok(None);
    };
    let given = Proxy::new(&address).context("the proxy variable holds no usable address")?;
    let mut proxy = Proxy::builder(given.protocol()).host(given.host()).port(given.port());
    if let Some(name) = given.username() {
        proxy = proxy.username(name).password(given.password().unwrap_or_default());
    }
    let exceptions = text_of(&["no_proxy", "NO_PROXY"]).unwrap_or_default();
    let exceptions = exceptions.split(',').map(str::trim).filter(|host| !host.is_empty());
    Ok(Some(exceptions.fold(proxy, |proxy, host| proxy.no_proxy(host)).build()?))
}

/// The system's roots, or those of `SSL_CERT_FILE` and `SSL_CERT_DIR`; without any, the bundled ones.
fn roots() -> RootCerts {
    let found = rustls_native_certs::load_native_certs();
    found.errors.iter().for_each(|error| eprintln!("warning: {error}"));
    let own: Vec<_> = found.certs.iter().map(|der| Certificate::from_der(der).to_owned()).collect();
    if own.is_empty() { RootCerts::WebPki } else { RootCerts::new_with_certs(&own) }
}

fn agent(url: &str) -> Result<Agent> {
    #[expect(
        deprecated,
        reason = "it lacks post-quantum key exchange, which public, checksummed files do not need"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(provider).root_certs(roots());
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .proxy(proxy(url)?)
        .http_status_as_error(false)
        .timeout_resolve(Some(patience()))
        .timeout_connect(Some(patience()))
        .timeout_recv_response(Some(patience()))
        // Otherwise the limit for the response's head would go on to cut off a slow body.
        .timeout_recv_body(Some(Duration::from_secs(24 * 3600)));
    Ok(config.build().new_agent())
}

pub fn download(url: &str) -> Result<Vec<u8>> {
    let (agent, mut attempt) = (agent(url)?, 1);
    loop {
        let response = agent.get(url).call()?;
        let status = response.status();
        if status.is_success() {
            return read_body(response.into_body());
        } else if attempt == ATTEMPTS || status != 429 && !status.is_server_error() {
            bail!("the server answered {status}");
        }
        let asked = response
            .headers()
            .get("retry-after")
            .and_then(|value| value.to_str().ok()?.parse().ok());
        let seconds = asked.unwrap_or(1 << (attempt - 1)).min(LONGEST_WAIT_SECONDS);
        eprintln!("the server answered {status}; trying again in {seconds} s");
        std::thread::sleep(Duration::from_secs(seconds));
        attempt += 1;
    }
}

/// ureq can limit only the whole body's time, so a thread reads and this one watches for silence.
fn read_body(body: Body) -> Result<Vec<u8>> {
    let bar = body.content_length().map_or_else(ProgressBar::no_length, ProgressBar::new);
    bar.set_style(ProgressStyle::with_template("{bar:30} {bytes}/{total_bytes} {eta}")?);
    let (sender, chunks) = mpsc::sync_channel(16);
    std::thread::spawn(move || {
        let (mut reader, mut buffer) =
            (body.into_reader().take(LARGEST_DOWNLOAD), vec![0; 1 << 16]);
        while sender.send(reader.read(&mut buffer).map(|count| buffer[..count].to_vec())).is_ok() {}
    });
    let mut content = Vec::new();
    let outcome = loop {
        match chunks.recv_timeout(patience()) {
            Ok(Ok(chunk)) if chunk.is_empty() => break Ok(()),
            Ok(Ok(chunk)) => content.extend(chunk),
            Ok(Err(error)) => break Err(anyhow!(error).context("the download was cut short")),
            Err(_) => {
                break Err(anyhow!("the download stalled: nothing came for {:?}", patience()));
            }
        }
        bar.set_position(content.len() as u64);
    };
    bar.finish_and_clear();
    outcome.map(|()| content)
}
