//! From text to blocks of numbers, in the order in which a control runs them. Nothing here knows what a move is.

mod block;
mod expression;
mod flow;
mod listing;
mod outline;
mod parameters;

pub(crate) use block::Block;
pub(crate) use flow::Flow;
pub(crate) use listing::Listing;
