//! Where a moving solid touches its envelope.
