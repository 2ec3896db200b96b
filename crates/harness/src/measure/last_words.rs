//! What a failed program's last line tells of the cause.

/// The last line that a program printed, in lower case, but for stack traces and their hints.
pub fn of(log: &str) -> String {
    let is_trailer = |line: &str| {
        line.is_empty()
            || ["at ", "note: ", "Aborted", "... "].iter().any(|start| line.starts_with(start))
    };
    log.lines().map(str::trim).rfind(|line| !is_trailer(line)).unwrap_or_default().to_lowercase()
}

/// Whether `line` is what a runtime prints when an allocation fails, and not just a mention.
pub fn tell_of_failed_allocation(line: &str) -> bool {
    let endings = [
        "bad_alloc",
        "cannot allocate memory",
        ": out of memory",
        "heap out of memory",
        "memory exhausted",
    ];
    let error = |word: &str| word.trim_end_matches(':').ends_with("memoryerror");
    endings.iter().any(|ending| line.ends_with(ending))
        || line == "out of memory"
        || line.split(' ').next().is_some_and(error)
        || line.contains("java.lang.outofmemoryerror")
        || line.contains("memory allocation") && line.contains(" failed")
}

pub fn tell_of_full_disk(line: &str) -> bool {
    ["no space left on device", "disk quota exceeded", "disc quota exceeded"]
        .iter()
        .any(|words| line.contains(words))
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_runtimes_last_words_tell_of_a_failed_allocation() {
        let tells = |log| super::tell_of_failed_allocation(&super::of(log));
        let failures = [
            "memory allocation of 800 bytes failed\nnote: run with `RUST_BACKTRACE=1`\n",
            "terminate called after throwing\n  what():  std::bad_alloc\n",
            "Traceback (most recent call last):\n  File \"s.py\"\nMemoryError\n",
            "numpy.core._exceptions._ArrayMemoryError: Unable to allocate 8 GiB",
            "Exception in thread \"main\" java.lang.OutOfMemoryError: Java heap space\n\tat Main.main\n",
        ];
        assert_eq!(failures.map(tells), [true; 5]);
        let mentions = [
            "memory allocation strategy: pool",
            "caught std::bad_alloc\nbad option",
            "usage: solver [--spill], to use the disk when out of memory",
            "NameError: name 'MemoryErrors' is not defined",
        ];
        assert_eq!(mentions.map(tells), [false; 4]);
    }
}
