//! Starts the program of an order, and follows its processes until all have ended.

use super::fork::{Failure, Forked, Program, fork};
use super::order::{Ending, Hindrance, Order};
use super::os;
use super::trace::{Filter, Tracer};
use super::trail::Trail;
use std::collections::BTreeMap;
use std::ffi::{CString, NulError, OsStr, OsString};
use std::io::{self, PipeWriter, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::ExitStatus;
use std::time::Instant;

pub enum Event {
    /// The program itself has ended. What it started may still run.
    Exited(ExitStatus, Instant),
    /// It must end, for this reason.
    Unfit(Ending),
    CalledOff,
}

/// A process that waits to run its program until it is followed.
pub struct Child {
    process: Forked,
    executable: PathBuf,
    home_if_observed: Option<PathBuf>,
}

fn program_of(order: &Order) -> Result<Program, NulError> {
    let text = |text: &OsStr| CString::new(text.as_encoded_bytes());
    let mut variables = BTreeMap::from_iter(std::env::vars_os());
    if let Some(given) = &order.variables {
        // Their values are not passed in the order, which anyone can see with `ps`.
        variables.retain(|name, _| order.inherited.iter().any(|inherited| name == &**inherited));
        variables.extend(given.iter().map(|(name, value)| (name.into(), value.into())));
    }
    let assignment =
        |(name, value): (OsString, OsString)| text(&[name, value].join(OsStr::new("=")));
    let arguments = order.arguments.iter().map(OsStr::new);
    Ok(Program {
        arguments: [order.executable.as_os_str()]
            .into_iter()
            .chain(arguments)
            .map(text)
            .collect::<Result<_, _>>()?,
        variables: variables.into_iter().map(assignment).collect::<Result<_, _>>()?,
        folder: text(order.folder.as_os_str())?,
        filter: order.home_if_observed.as_ref().and_then(|_| Filter::of_paths()),
    })
}

pub fn cannot_start(executable: &std::path::Path, error: io::Error) -> Ending {
    Ending::Failed(format!("cannot start {}: {error}", executable.display()))
}

impl Child {
    /// What the program prints goes to `printed`.
    pub fn fork(order: &Order, printed: PipeWriter) -> io::Result<Self> {
        Ok(Self {
            process: fork(&program_of(order)?, printed)?,
            executable: order.executable.clone(),
            home_if_observed: order.home_if_observed.clone(),
        })
    }

    pub fn id(&self) -> i32 {
        self.process.id
    }

    /// Lets the program run, and collects every process that ends, orphans too.
    pub fn follow(mut self, tell: impl Fn(Event)) -> Trail {
        let tell_hindrance = |hindrance| tell(Event::Unfit(Ending::Unobservable(hindrance)));
        let id = self.id();
        let seized = self.home_if_observed.map(|home| Tracer::seize(id, home)).transpose();
        let _ = self.process.go.write_all(&[seized.is_ok().into()]);
        let mut tracer = seized.map_err(tell_hindrance).ok().flatten();
        while let Some((thread, status)) = os::wait_for_any() {
            if let Some(tracer) = tracer.as_mut().filter(|_| libc::WIFSTOPPED(status)) {
                tracer.on_stop(thread, status).unwrap_or_else(tell_hindrance);
            } else if thread == id {
                let end = Instant::now();
                match self.process.failure() {
                    Some(Failure::Filter(error)) => tell_hindrance(Hindrance::forbidden(error)),
                    Some(Failure::Start(error)) => {
                        tell(Event::Unfit(cannot_start(&self.executable, error)))
                    }
                    None => {}
                }
                tell(Event::Exited(ExitStatus::from_raw(status), end));
            }
        }
        tracer.map(Tracer::into_trail).unwrap_or_default()
    }
}
