use crate::common::{Reply, Sandbox};

/// A small child, a large one, a short spike, and a small one after those.
#[test]
#[cfg(target_os = "linux")]
fn peak_memory_agrees_with_gnu_time() {
    if !std::path::Path::new("/usr/bin/time").exists() {
        return std::io::Write::write_all(
            &mut std::io::stderr(),
            b"skipped the test of peak memory: /usr/bin/time is missing\n",
        )
        .unwrap();
    }
    let sandbox = Sandbox::new();
    let commands = ["1M", "400M", "60M", "1001K"]
        .map(|block| format!("dd if=/dev/zero of=/dev/null count=1 bs={block}"));
    let entry = |command: &String| serde_json::json!({"name": command, "command": command.split(' ').collect::<Vec<_>>()});
    sandbox.experiment(&format!("programs: {}", serde_json::json!(commands.each_ref().map(entry))));
    sandbox.bench("run e.yaml").ok();
    for (command, ours) in commands.iter().zip(sandbox.column("results/runs.csv", "peak_rss_bytes"))
    {
        let reply = Reply::from(
            sandbox.command("/usr/bin/time", &format!("-f %M {command}")).output().unwrap(),
        );
        let (theirs, ours) = (
            1024.0 * reply.err.lines().last().unwrap().parse::<f64>().unwrap(),
            ours.parse::<f64>().unwrap(),
        );
        println!("{command}: {ours} against {theirs}");
        assert!(
            (ours - theirs).abs() <= (0.05 * theirs).max(1048576.0),
            "{command}: {ours} against {theirs}"
        );
    }
}
