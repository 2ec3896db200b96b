//! Takes the place of `trace` on systems where a program cannot be observed.

use super::order::Hindrance;
use super::trail::Trail;
use std::path::PathBuf;

pub enum Tracer {}

pub enum Filter {}

impl Filter {
    pub fn of_paths() -> Option<Self> {
        None
    }

    pub fn install(&self) -> bool {
        match *self {}
    }
}

impl Tracer {
    pub fn seize(_process: i32, _home: PathBuf) -> Result<Self, Hindrance> {
        Err(Hindrance("that needs Linux on x86-64 or 64-bit Arm".to_owned()))
    }

    pub fn into_trail(self) -> Trail {
        match self {}
    }

    pub fn on_stop(&mut self, _thread: i32, _status: i32) -> Result<(), Hindrance> {
        match *self {}
    }
}
