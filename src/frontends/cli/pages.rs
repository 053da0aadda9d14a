//! Asks Linux for huge pages. A run on a file of a megabyte otherwise spends a third of its time on page faults.

/// Makes the next allocations come from a region with huge pages. Vectors that grow there leave holes, so this is
/// for input that needs little memory.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "the allocator has no safe interface for this")]
pub fn prefer_huge() {
    const MEGABYTE: usize = 1 << 20;
    const REGION: usize = 31 * MEGABYTE;
    // SAFETY: the options and the advice change no memory's contents, and the advice lies within the block.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, (REGION + MEGABYTE) as i32);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 * REGION as i32);
        let block = libc::malloc(REGION).cast::<u8>();
        if !block.is_null() {
            // The start keeps small pages, since clearing a huge one would slow the shortest runs.
            let skipped = MEGABYTE / 2 + block.add(MEGABYTE / 2).align_offset(2 * MEGABYTE);
            libc::madvise(block.add(skipped).cast(), REGION - skipped, libc::MADV_HUGEPAGE);
            libc::free(block.cast());
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prefer_huge() {}
