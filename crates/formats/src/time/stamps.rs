//! Each vertex's time as it came, for the output to repeat.

use crate::Problem;
use crate::builder::too_much;
use crate::column::Column;
use crate::strings::Strings;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

#[derive(Debug, Serialize, Deserialize)]
pub enum Stamps {
    Texts(Strings),
    /// Numbers or times.
    Typed(Column),
    /// They are the vertices' seconds, in the type of this column, which has one row.
    Implied(Column),
}

impl Default for Stamps {
    fn default() -> Self {
        Self::Texts(Strings::default())
    }
}

impl Stamps {
    /// Empty if it has none. `seconds` are those of the same vertex.
    pub fn text(&self, vertex: usize, seconds: f64) -> Cow<'_, str> {
        match self {
            Self::Texts(texts) => texts.get(vertex).into(),
            Self::Typed(column) => column.text(vertex),
            Self::Implied(kind) => kind.like(seconds).text(0).into_owned().into(),
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Texts(texts) => texts.len(),
            Self::Typed(column) => column.len(),
            Self::Implied(_) => unreachable!("times are dropped only when no more will come"),
        }
    }

    /// Frees typed times that are no more than these `seconds`. No more can be added after that.
    pub fn drop_if_implied(&mut self, seconds: &[f64]) {
        if let Self::Typed(column) = self
            && column.follows_from(seconds)
        {
            *self = Self::Implied(column.like(0.0));
        }
    }

    pub fn of(&self, vertices: impl Iterator<Item = usize>) -> Self {
        match self {
            Self::Texts(texts) => Self::Texts(vertices.map(|vertex| texts.get(vertex)).collect()),
            Self::Typed(column) => Self::Typed(column.pick(vertices)),
            Self::Implied(kind) => Self::Implied(kind.like(0.0)),
        }
    }

    #[inline]
    pub fn push(&mut self, text: &str) -> Result<(), Problem> {
        match self {
            Self::Texts(texts) => {
                texts.has_room(text.len()).then(|| texts.push(text)).ok_or_else(too_much)
            }
            _ => {
                let typed = std::mem::take(self);
                self.push_all(&typed).and_then(|()| self.push(text))
            }
        }
    }

    fn push_all(&mut self, more: &Self) -> Result<(), Problem> {
        (0..more.len()).try_for_each(|vertex| self.push(&more.text(vertex, f64::NAN)))
    }

    /// Times of different types all become text.
    pub fn append(&mut self, more: Self) -> Result<(), Problem> {
        if self.len() == 0 {
            *self = more;
            return Ok(());
        }
        let is_added = match (&mut *self, &more) {
            (Self::Typed(own), Self::Typed(other)) => own.extend(other),
            _ => false,
        };
        if is_added { Ok(()) } else { self.push_all(&more) }
    }
}
