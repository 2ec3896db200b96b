//! Counts allocated bytes for `--work`. Until asked to, it costs one load an allocation.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};
use subtraj::command::Counter;

pub const COUNTER: Counter = Counter { start: start_counting, totals };

static IS_COUNTING: AtomicBool = AtomicBool::new(false);
static TOTAL: AtomicI64 = AtomicI64::new(0);
static LIVE: AtomicI64 = AtomicI64::new(0);
static PEAK: AtomicI64 = AtomicI64::new(0);

fn start_counting() {
    IS_COUNTING.store(true, Relaxed);
}

fn totals() -> (u64, u64) {
    (TOTAL.load(Relaxed) as u64, PEAK.load(Relaxed) as u64)
}

fn count(old_size: usize, new_size: usize) {
    if IS_COUNTING.load(Relaxed) {
        let growth = new_size as i64 - old_size as i64;
        TOTAL.fetch_add(growth.max(0), Relaxed);
        PEAK.fetch_max(LIVE.fetch_add(growth, Relaxed) + growth, Relaxed);
    }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system allocator unchanged, under the caller's own guarantees.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(layout.size(), new_size);
        unsafe { System.realloc(pointer, layout, new_size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        unsafe { System.dealloc(pointer, layout) }
    }
}
