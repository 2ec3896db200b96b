//! Links both programs at a fixed address, so that measured memory is that of their work.
//!
//! A position-independent executable writes to every page that holds a pointer as it is loaded. With
//! Arrow in it that costs `subtraj` 2 MB. With polars it costs `subtraj-bench` 3 MB, and on Linux a
//! program's peak memory starts from the pages that its parent had written to when it forked.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is = |name: &str, value: &str| std::env::var(name).is_ok_and(|own| own.contains(value));
    // A static executable has start-up code that depends on how rustc meant to link it.
    let is_dynamic = !is("CARGO_CFG_TARGET_FEATURE", "crt-static");
    if is("CARGO_CFG_TARGET_OS", "linux") && is_dynamic {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
