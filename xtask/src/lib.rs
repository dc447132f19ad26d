//! Has rustdoc build and run the code in the project's docs. The chores are in the binary.

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Library;
