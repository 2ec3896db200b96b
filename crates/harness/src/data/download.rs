//! One download, with the patience, trust and proxy rules that curl has.

use super::published::variable;
use anstream::eprintln;
use anyhow::{Context, Result, anyhow};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{ErrorKind, Read};
use std::sync::Arc;
use std::time::Duration;
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Proxy};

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

/// As in curl, the variable for the address's own scheme goes before `ALL_PROXY`. ureq's own rule is
/// of no use: it takes the first variable that is set, whatever the scheme.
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
    // To curl a name, with or without a leading dot, means the host and all hosts below it.
    let hosts = exceptions.map(|host| host.trim_start_matches('.'));
    let except =
        |proxy: ureq::ProxyBuilder, host| proxy.no_proxy(host).no_proxy(&format!(".{host}"));
    Ok(Some(hosts.fold(proxy, except).build()?))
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
        .timeout_per_read(Some(patience()));
    Ok(config.build().new_agent())
}

struct Failure {
    cause: anyhow::Error,
    /// Whether the same request may well succeed later.
    is_passing: bool,
    retry_after: Option<u64>,
}

pub fn download(url: &str) -> Result<Vec<u8>> {
    let agent = agent(url)?;
    let mut attempt = 1;
    loop {
        let failure = match request(&agent, url) {
            Ok(content) => return Ok(content),
            Err(failure) if failure.is_passing && attempt < ATTEMPTS => failure,
            Err(failure) => return Err(failure.cause),
        };
        let seconds = failure.retry_after.unwrap_or(1 << (attempt - 1)).min(LONGEST_WAIT_SECONDS);
        eprintln!("{:#}; trying again in {seconds} s", failure.cause);
        std::thread::sleep(Duration::from_secs(seconds));
        attempt += 1;
    }
}

fn request(agent: &Agent, url: &str) -> Result<Vec<u8>, Failure> {
    let response = agent.get(url).call().map_err(|error| broken_off(error, "no answer came"))?;
    let status = response.status();
    let wait = response.headers().get("retry-after");
    if !status.is_success() {
        return Err(Failure {
            cause: anyhow!("the server answered {status}"),
            is_passing: status == 429 || status.is_server_error(),
            retry_after: wait.and_then(|value| value.to_str().ok()?.parse().ok()),
        });
    }
    let body = response.into_body();
    let mut content = Vec::new();
    let bar = body.content_length().map_or_else(ProgressBar::no_length, ProgressBar::new);
    let style = ProgressStyle::with_template("{bar:30} {bytes}/{total_bytes} {eta}");
    bar.set_style(style.expect("the template is valid"));
    let read = bar.wrap_read(body.into_reader().take(LARGEST_DOWNLOAD)).read_to_end(&mut content);
    bar.finish_and_clear();
    read.map_err(|error| broken_off(error.into(), "the download was cut short"))?;
    Ok(content)
}

fn broken_off(error: ureq::Error, what: &'static str) -> Failure {
    use ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, TimedOut, UnexpectedEof};
    let passing = [BrokenPipe, ConnectionAborted, ConnectionReset, TimedOut, UnexpectedEof];
    let (is_passing, what) = match &error {
        ureq::Error::Timeout(_) => (true, "the download stalled"),
        ureq::Error::Io(error) => (passing.contains(&error.kind()), what),
        _ => (false, what),
    };
    Failure { cause: anyhow!(error).context(what), is_passing, retry_after: None }
}
