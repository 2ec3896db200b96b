//! Links `subtraj-bench` at a fixed address, so that it does not inflate the memory that it measures.
//!
//! On Linux a program's peak memory starts from the pages that its parent had written to when it
//! forked. A position-independent executable writes to every page that holds a pointer as it is
//! loaded, and with polars in it those are 3 MB. At a fixed address nothing is relocated.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is = |name: &str, value: &str| std::env::var(name).is_ok_and(|own| own.contains(value));
    // A static executable has start-up code that depends on how rustc meant to link it.
    let is_dynamic = !is("CARGO_CFG_TARGET_FEATURE", "crt-static");
    if is("CARGO_CFG_TARGET_OS", "linux") && is_dynamic {
        println!("cargo::rustc-link-arg-bin=subtraj-bench=-no-pie");
    }
}
