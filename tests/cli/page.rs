//! The HTML map in a real browser.

use crate::common::Sandbox;
use crate::routes::with_trips;
use crate::tables::with_a_fork;
use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;

/// What `map.html` holds once the script `driver` has run on it.
fn driven(sandbox: &Sandbox, driver: &str) -> String {
    let is_installed = |name: &&str| {
        sandbox.command(name, "--version").output().is_ok_and(|reply| reply.status.success())
    };
    // Where both are, as on GitHub's Ubuntu runners, only Chrome has a sandbox that works.
    let browser = ["google-chrome", "chromium"].into_iter().find(is_installed).unwrap();
    sandbox.write("driven.html", sandbox.read("map.html") + driver);
    // Chromium refuses its sandbox to root. No name resolves, so only loopback can be reached.
    let is_root = sandbox.command("id", "-u").output().unwrap().stdout == b"0\n";
    let flags = format!(
        "--headless --disable-gpu --no-first-run --disable-background-networking --disable-component-update --disable-sync \
             --no-proxy-server --user-data-dir=profile --window-size=1200,700 --virtual-time-budget=3000 --dump-dom {}",
        if is_root { "--no-sandbox" } else { "" }
    );
    let mut command = sandbox.command(browser, &flags);
    command
        .arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        .arg(sandbox.path("driven.html"));
    String::from_utf8(command.output().unwrap().stdout).unwrap()
}

/// Uses the map as a person would, and leaves what happened in the page's title.
const DRIVER: &str = r#"<script>
const pointer = (kind, [x, y]) => {
  const box = canvas.getBoundingClientRect();
  canvas.dispatchEvent(new PointerEvent(kind, { clientX: box.left + x, clientY: box.top + y, bubbles: true }));
};
const before = { ...view };
canvas.dispatchEvent(new WheelEvent("wheel", { deltaY: -1, clientX: 600, clientY: 300 }));
const zoomed = view.scale > before.scale, left = view.x;
pointer("pointerdown", [100, 100]); pointer("pointermove", [60, 100]); pointer("pointerup", [60, 100]);
const panned = view.x > left && !picked, onRoute = routeOnScreen(content.features[0])[2];
pointer("pointerdown", onRoute); pointer("pointerup", onRoute);
draw();
const isDrawn = pen.getImageData && (content.tiles || pen.getImageData(onRoute[0], onRoute[1], 1, 1).data[3] > 0);
document.title = [zoomed, panned, !!isDrawn, element("heading").textContent, document.images.length].join("|");
</script>"#;

#[test]
#[ignore = "needs Chrome or Chromium"]
fn the_html_map_pans_zooms_and_picks_in_a_browser_and_asks_for_tiles_only_if_told() {
    let sandbox = with_trips();
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let (asked, requests) = mpsc::channel();
    let tiles = format!("--tiles http://{}/{{z}}/{{x}}/{{y}}.png", server.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in server.incoming().flatten() {
            let _ = stream.set_read_timeout(Some(std::time::Duration::from_secs(2)));
            let head: Vec<_> = BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty())
                .collect();
            head.into_iter().take(1).for_each(|line| drop(asked.send(line)));
            let _ = stream.write_all(
                b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\nConnection: close\r\n\r\n",
            );
        }
    });
    for flag in ["", &tiles] {
        sandbox.subtraj(&format!("routes trips.csv -o map.html {flag}")).ok();
        assert_eq!(sandbox.read("map.html").contains("http://"), !flag.is_empty());
        let page = driven(&sandbox, DRIVER);
        assert!(page.contains("<title>true|true|true|Route 1: 4 passes|0</title>"), "{page:.900}");
        assert!(page.contains("<td>&lt;/script&gt;&lt;img") && page.contains("<td>007</td>"));
        let paths: Vec<String> = requests.try_iter().collect();
        // At zoom 16 the middle of the street lies in this tile.
        assert_eq!(
            paths.iter().any(|path| path.contains("/16/35209/21499.png")),
            !flag.is_empty(),
            "{paths:?}"
        );
    }
}

/// Moves the control for the fewest trips through its stops, and tells what is shown and drawn at each.
const SLIDER: &str = r#"<script>
const stops = [0, 1, 2].map((stop) => {
  element("fewest").value = stop;
  element("fewest").dispatchEvent(new Event("input"));
  draw();
  const isDrawn = (feature) => {
    const points = routeOnScreen(feature), [x, y] = points[points.length >> 1];
    return pen.getImageData(x, y, 1, 1).data[3] > 240;
  };
  const listed = [...element("features").children].filter((button) => button.offsetParent);
  return [element("shown").textContent, listed.length, content.features.filter(isDrawn).length];
});
document.title = [...stops, element("legend").textContent].join("|");
</script>"#;

#[test]
#[ignore = "needs Chrome or Chromium"]
fn the_html_map_has_a_legend_and_hides_quiet_segments_in_a_browser() {
    let sandbox = with_a_fork();
    sandbox.subtraj("network fork.csv -o map.html").ok();
    let page = driven(&sandbox, SLIDER);
    let expected = "At least 4 trips: 3 of 3 shown,3,3|At least 6 trips: 2 of 3 shown,2,2|\
                    At least 10 trips: 1 of 3 shown,1,1|4 trips 10 trips";
    assert!(page.contains(expected), "{page:.900}");
}
