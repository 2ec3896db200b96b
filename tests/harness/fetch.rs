use crate::common::{Reply, Sandbox};
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::process::Stdio;

const CONTENT: &str = "0 0 1 1\n";
/// `git hash-object` of the content.
const BLOB: &str = "0cf0ee603ad600c5d207a467a6b17521adb91109";

/// Serves on loopback until the test process ends, and returns its address.
fn serve() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let mut refusals = ["429 Too Many Requests\r\nRetry-After: 0", "503 Busy"].into_iter();
        let mut stalled = Vec::new();
        let mut was_cut = false;
        for mut stream in listener.incoming().flatten() {
            let request: Vec<_> = BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty())
                .collect();
            let (head, length, body) = match request[0].split(' ').nth(1).unwrap() {
                "/whole" => ("200 OK", CONTENT.len(), CONTENT),
                "/busy" => {
                    refusals.next().map_or(("200 OK", CONTENT.len(), CONTENT), |head| (head, 0, ""))
                }
                "/stalled" if !stalled.is_empty() => ("200 OK", CONTENT.len(), CONTENT),
                "/cut-once" if std::mem::replace(&mut was_cut, true) => {
                    ("200 OK", CONTENT.len(), CONTENT)
                }
                "/cut-once" => continue,
                "/stalled" => {
                    stalled.push(stream.try_clone());
                    ("200 OK", CONTENT.len(), &CONTENT[..3])
                }
                "/moved" => ("302 Found\r\nLocation: /whole", 0, ""),
                "/truncated" => ("200 OK", CONTENT.len(), &CONTENT[..3]),
                "/corrupt" => ("200 OK", CONTENT.len(), "0 0 1 2\n"),
                _ => ("404 Not Found", 0, ""),
            };
            let reply = format!(
                "HTTP/1.1 {head}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n{body}"
            );
            // A client may hang up as soon as it has seen enough, and the next must still be served.
            stream.write_all(reply.as_bytes()).ok();
        }
    });
    address
}

#[test]
fn only_a_whole_download_with_the_right_checksum_is_kept() {
    let sandbox = Sandbox::new();
    let address = serve();
    let names = ["whole", "moved", "busy", "stalled", "cut-once", "truncated", "corrupt", "absent"];
    let entries = names.map(|name| {
        format!("  {name}: {{upstream: {name}, blob: \"{BLOB}\", credit: By this test.}}\n")
    });
    sandbox.write(
        "experiments/datasets.yaml",
        format!("base: {address}\ndatasets:\n{}", entries.concat()),
    );
    let online = |arguments: &str| {
        let mut command = sandbox.bench_command(arguments);
        command
            .env_remove("SUBTRAJ_OFFLINE")
            .env("SUBTRAJ_MIRROR", &address)
            .env("SUBTRAJ_PATIENCE", "2")
            .env("NO_PROXY", "127.0.0.1")
            .env("no_proxy", "127.0.0.1");
        Reply::from(command.output().unwrap())
    };
    sandbox.bench("data fetch whole").fails_with("SUBTRAJ_OFFLINE");
    for (name, cause) in [
        ("truncated", "cut short"),
        ("corrupt", "checksum"),
        ("absent", "404"),
        ("unid", "cannot be downloaded"),
    ] {
        online(&format!("data fetch {name}")).fails_with(cause);
    }
    assert!(sandbox.files("cache").is_empty());
    assert!(online("data fetch moved").ok().err.contains("By this test."));
    assert_eq!(sandbox.read("cache/moved.txt"), CONTENT);
    assert_eq!(online("data fetch busy").ok().err.matches("trying again").count(), 2);
    assert!(online("data fetch stalled").ok().err.contains("download stalled"));
    assert!(online("data fetch cut-once").ok().err.contains("trying again"));

    sandbox.write(
        "experiments/e.yaml",
        "name: e\ntask: cluster\nc2: 1\ndatasets: [whole, absent]\nprograms: [psc]",
    );
    online("reproduce").ok();
    assert_eq!(sandbox.column("results/runs.csv", "status"), ["ok", "no-data"]);
    assert_eq!(sandbox.runs("matches_catalogue")[0], "yes");
    sandbox.write("cache/whole.txt", "0 0 1 2\n");
    online("reproduce").ok();
    assert!(sandbox.read("results/report.html").contains("lacks the catalogue"));
}

/// Takes two connections over TLS on loopback, and prints its port first.
const TLS_SERVER: &str = "
import http.server, ssl
server = http.server.HTTPServer(('127.0.0.1', 0), http.server.SimpleHTTPRequestHandler)
context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain('cert.pem', 'key.pem')
server.socket = context.wrap_socket(server.socket, server_side=True)
server.timeout = 60
print(server.server_port, flush=True)
server.handle_request()
server.handle_request()
";

#[test]
fn ssl_cert_file_is_trusted_and_the_schemes_own_proxy_goes_first() {
    let sandbox = Sandbox::new();
    let certificate = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -days 2 -subj /CN=test \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    Reply::from(sandbox.command("openssl", certificate).output().unwrap()).ok();
    sandbox.write("whole", CONTENT);
    let mut server = sandbox
        .command("python3", "-c")
        .arg(TLS_SERVER)
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let port = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let entry = format!("{{upstream: whole, blob: '{BLOB}', credit: By this test.}}");
    sandbox.write(
        "experiments/datasets.yaml",
        format!("base: https://127.0.0.1:{port}\ndatasets: {{whole: {entry}}}"),
    );
    let fetch = |variables: &[(&str, &str)]| {
        let mut command = sandbox.bench_command("data fetch whole");
        command
            .env_clear()
            .env("SUBTRAJ_CACHE", sandbox.path("cache"))
            .envs(variables.iter().copied());
        Reply::from(command.output().unwrap())
    };
    // The plain server answers the proxy's CONNECT with 404, which shows that it was asked.
    let proxy = serve();
    fetch(&[("HTTPS_PROXY", &proxy), ("ALL_PROXY", &format!("socks5://127.0.0.1:{port}"))])
        .fails_with("404");
    fetch(&[]).fails_with("certificate");
    fetch(&[("SSL_CERT_FILE", "cert.pem")]).ok();
    server.wait().unwrap();
}

#[test]
fn the_advice_for_a_catalogue_elsewhere_works_and_no_proxy_covers_subdomains() {
    let sandbox = Sandbox::new();
    let address = serve();
    let entry = format!("{{upstream: whole, blob: '{BLOB}', credit: By this test.}}");
    sandbox.write("mine/datasets.yaml", format!("base: {address}\ndatasets: {{whole: {entry}}}"));
    sandbox
        .write("mine/e.yaml", "name: e\ntask: cluster\nc2: 1\ndatasets: [whole]\nprograms: [psc]");
    let said = sandbox.bench("list mine/e.yaml").ok().err;
    let advice = said.split('`').nth(1).unwrap().replace('\'', "");
    let fetch = |exceptions: &str| {
        let mut command = sandbox.bench_command(advice.strip_prefix("subtraj-bench").unwrap());
        command.env_clear().env("SUBTRAJ_CACHE", sandbox.path("cache"));
        // As a proxy the server answers 404. To the rule, 127.0.0.1 is a host below "0.0.1".
        Reply::from(
            command.env("http_proxy", &address).env("no_proxy", exceptions).output().unwrap(),
        )
    };
    fetch("7.0.0.1").fails_with("404");
    fetch("0.0.1").ok();
}
