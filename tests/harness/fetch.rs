use crate::common::{Reply, Sandbox};
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

const CONTENT: &str = "0 0 1 1\n";
/// `git hash-object` of the content.
const BLOB: &str = "0cf0ee603ad600c5d207a467a6b17521adb91109";

/// Serves on loopback until the test process ends, and returns its address.
fn serve() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let request: Vec<_> = BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty())
                .collect();
            let (head, length, body) = match request[0].split(' ').nth(1).unwrap() {
                "/whole" => ("200 OK", CONTENT.len(), CONTENT),
                "/moved" => ("302 Found\r\nLocation: /whole", 0, ""),
                "/truncated" => ("200 OK", CONTENT.len(), &CONTENT[..3]),
                "/corrupt" => ("200 OK", CONTENT.len(), "0 0 1 2\n"),
                _ => ("404 Not Found", 0, ""),
            };
            write!(
                stream,
                "HTTP/1.1 {head}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n{body}"
            )
            .unwrap();
        }
    });
    address
}

#[test]
fn only_a_whole_download_with_the_right_checksum_is_kept() {
    let (sandbox, address) = (Sandbox::new(), serve());
    let names = ["whole", "moved", "truncated", "corrupt", "absent"];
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

    sandbox.write(
        "experiments/e.yaml",
        "name: e\ntask: cluster\nc2: 1\ndatasets: [whole, absent]\nprograms: [psc]",
    );
    online("reproduce").ok();
    assert_eq!(sandbox.column("results/runs.csv", "status"), ["ok", "no-data"]);
}
