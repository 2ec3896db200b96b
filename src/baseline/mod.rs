//! Our reimplementations of the paper's competitors. None of this is the original code, and
//! docs/differences.md lists the choices made.

mod envelope;
mod map_construct;
mod single;

pub use envelope::envelope;
pub use map_construct::map_construct;
pub use single::{Design, find_longest_by};
