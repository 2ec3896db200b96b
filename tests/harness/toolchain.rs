//! `scripts/toolchain.sh`, on a PATH of stand-ins, so that it can install nothing.

use crate::common::{Reply, Sandbox};

fn with_cargo(version: &str, rustup: Option<&str>) -> Reply {
    let sandbox = Sandbox::new();
    sandbox.write_script("bin/cc", "");
    sandbox.write_script("bin/cargo", &format!("echo cargo {version}"));
    rustup.iter().for_each(|body| sandbox.write_script("bin/rustup", body));
    for tool in ["sed", "cut", "sort", "head", "dirname"] {
        std::os::unix::fs::symlink(which::which(tool).unwrap(), sandbox.path("bin").join(tool))
            .unwrap();
    }
    let mut script =
        sandbox.command(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/toolchain.sh"), "");
    script
        .env("PATH", sandbox.path("bin"))
        .env("CARGO_HOME", sandbox.path("home"))
        .output()
        .unwrap()
        .into()
}

#[test]
fn an_old_cargo_is_replaced_or_named_with_what_is_missing() {
    with_cargo("1.100.0", None).ok();
    assert_eq!(with_cargo("1.63.0", None).fails_with("needs curl").code, Some(1));
    with_cargo("1.63.0", Some("")).fails_with("but cargo is 1.63.0");
    with_cargo("1.63.0", Some(r#"printf '#!/bin/sh\necho cargo 1.95.0' > "${0%rustup}cargo""#))
        .ok();
}
