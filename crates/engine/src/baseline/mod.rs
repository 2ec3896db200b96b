//! Our reimplementations of other people's programs: the authors' own, and the paper's competitors.
//! None of this is the original code, and docs/differences.md lists the choices made.

mod as_published;
mod envelope;
mod map_construct;
mod single;

pub use as_published::{PUBLISHED_THINNING, as_published};
pub use envelope::envelope;
pub use map_construct::map_construct;
pub use single::{Design, find_longest_by};
