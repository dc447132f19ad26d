//! Readies glibc's heap for a short run. Left alone, it takes each page of 4 kB from the kernel by a fault of its own,
//! and gives large blocks back only to fault them in again.

use std::hint::black_box;

/// glibc keeps blocks as large as the largest that it has unmapped, up to a little more than this.
const KEPT: usize = 31 << 20;
/// How much of a thread's heap is to have huge pages. Only those that are used take memory.
const HUGE: usize = 30 << 20;
const HUGE_PAGE: usize = 2 << 20;
/// Further threads have little to allocate, and would waste most of a huge page each.
const MOST_THREADS: usize = 8;

/// Starts the threads of the pool, each with its heap ready.
pub fn start_threads() {
    drop(black_box(Vec::<u8>::with_capacity(KEPT)));
    // Should this fail, the pool starts on its first use.
    rayon::ThreadPoolBuilder::new().start_handler(ask_for_huge_pages).build_global().ok();
}

#[allow(unsafe_code, reason = "no safe wrapper gives advice on the heap")]
fn ask_for_huge_pages(thread: usize) {
    let mut block = Vec::<u8>::new();
    if thread < MOST_THREADS && block.try_reserve_exact(HUGE).is_ok() {
        let room = block.spare_capacity_mut();
        let skipped = room.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        let pages = &mut room[skipped..];
        // SAFETY: the range starts on a page and lies within `block`, and this advice changes no byte or access.
        unsafe { libc::madvise(pages.as_mut_ptr().cast(), pages.len() - pages.len() % HUGE_PAGE, libc::MADV_HUGEPAGE) };
        // The start of the heap has small pages already. It is set aside untouched, so that all later blocks miss it.
        block.shrink_to(skipped.max(1));
        std::mem::forget(black_box(block));
    }
}
