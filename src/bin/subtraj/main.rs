//! The `subtraj` program. Its verbs are in the library, because the Python package installs them too.

mod allocation;

fn main() -> std::process::ExitCode {
    subtraj::command::main(std::env::args_os(), Some(allocation::COUNTER))
}
