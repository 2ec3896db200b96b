//! What a reading tells its user: how the data was read, and what was odd about it.

use super::Problem;
use serde::{Deserialize, Serialize};
use subtraj_engine::message;
use subtraj_engine::message::{Message, counted};

/// So many examples of one fault are named.
const EXAMPLES: usize = 3;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Notes {
    pub said: Vec<Message>,
    pub warnings: Vec<Message>,
}

impl Notes {
    /// Only this many notes, and as many warnings, are kept. A folder of many odd files must not bury
    /// the result.
    const MOST: usize = 20;

    pub fn say(&mut self, note: impl Into<Message>) {
        Self::add(&mut self.said, note.into());
    }

    pub fn warn(&mut self, warning: impl Into<Message>) {
        Self::add(&mut self.warnings, warning.into());
    }

    pub fn extend(&mut self, other: Self) {
        other.said.into_iter().for_each(|note| self.say(note));
        other.warnings.into_iter().for_each(|warning| self.warn(warning));
    }

    fn add(list: &mut Vec<Message>, entry: Message) {
        if list.len() <= Self::MOST && !list.contains(&entry) {
            list.push(if list.len() < Self::MOST { entry } else { "and more".into() });
        }
    }
}

/// The rows and files that were passed over, by reason.
#[derive(Default)]
pub struct PassedOver(Vec<Group>);

/// `noun` and `why` make "3 rows without a position".
#[derive(Clone, Copy, PartialEq)]
pub struct Reason {
    pub noun: &'static str,
    pub why: &'static str,
}

struct Group {
    reason: Reason,
    count: usize,
    /// `None` where the place of one is not known.
    examples: Vec<Option<Message>>,
}

impl PassedOver {
    fn group(&mut self, reason: Reason) -> &mut Group {
        let known = self.0.iter().position(|group| group.reason == reason);
        let index = known.unwrap_or_else(|| {
            self.0.push(Group { reason, count: 0, examples: Vec::new() });
            self.0.len() - 1
        });
        &mut self.0[index]
    }

    pub fn add(&mut self, reason: Reason, example: impl FnOnce() -> Option<Message>) {
        let group = self.group(reason);
        group.count += 1;
        if group.examples.len() < EXAMPLES {
            group.examples.push(example());
        }
    }

    /// Takes in those of one file, which has this `name` if it is one of several.
    pub fn extend(&mut self, other: Self, name: Option<&str>) {
        for Group { reason, count, examples } in other.0 {
            let group = self.group(reason);
            group.count += count;
            let named = |example: Option<Message>| match (name, example) {
                (Some(name), Some(example)) => Some(message![name, ", ", example]),
                (name, example) => example.or(name.map(Message::from)),
            };
            group.examples.extend(examples.into_iter().map(named));
            group.examples.truncate(EXAMPLES);
        }
    }

    pub fn warnings(&self) -> impl Iterator<Item = Message> {
        self.0.iter().map(|Group { reason, count, examples }| {
            let what = format!("passed over {} {}", counted(*count, reason.noun), reason.why);
            let more = if *count > examples.len() { "; …" } else { "" };
            let known = Vec::from_iter(examples.iter().flatten().cloned());
            match known.is_empty() {
                true => what.into(),
                false => message![what, " (", Message::joined(known, "; "), more, ")"],
            }
        })
    }
}

/// Fails with the `first` cause if so many are `bad`, beside the `good`, that the reading is in doubt.
pub fn check_share(bad: usize, good: usize, noun: &str, first: Problem) -> Result<(), Problem> {
    match (bad, good) {
        (1, 0) => Err(first),
        (2.., _) if 3 * bad > good => Err(first.and(format!(
            "{bad} of {} cannot be read, which is too many to pass over",
            counted(bad + good, noun)
        ))),
        _ => Ok(()),
    }
}

/// A warning that the data was read with the `chosen` settings, though the `other` fit it as well.
pub fn in_doubt(chosen: Message, other: Message) -> Message {
    message!["read as with ", chosen, ", but ", other, " may be meant; pass either to settle it"]
}
