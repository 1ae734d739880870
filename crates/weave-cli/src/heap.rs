//! Preparing the heap for a process that lives a few milliseconds.
//!
//! Page faults are a fifth of a warm answer. Most come from buffers that glibc maps and unmaps one
//! by one, so they are kept in the heap instead, and the heap's start is put on huge pages.

/// Call this first, while there is one thread. Every step is advice, which may be refused.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
pub(crate) fn prepare() {
    use std::hint::black_box;

    const HUGE_PAGE: usize = 2 << 20;
    const HUGE_LEN: usize = 3 * HUGE_PAGE;
    /// Glibc raises its thresholds as far as this and twice this by itself, but only as it goes.
    const LARGE: i32 = 32 << 20;

    // SAFETY: `mallopt` takes no pointer, and no other thread is in the allocator.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * LARGE);
        libc::mallopt(libc::M_TOP_PAD, HUGE_PAGE as i32);
    }
    let mut start = black_box(Vec::<u8>::with_capacity(HUGE_PAGE + HUGE_LEN));
    let unaligned = start.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let huge = &mut start.spare_capacity_mut()[unaligned..][..HUGE_LEN];
    // SAFETY: the range lies within `start`, and this advice changes no byte of it.
    unsafe { libc::madvise(huge.as_mut_ptr().cast(), huge.len(), libc::MADV_HUGEPAGE) };
    // Only the part before the first huge page stays allocated, so the next allocation lands on it.
    start.shrink_to(unaligned);
    std::mem::forget(black_box(start));
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(crate) fn prepare() {}
