//! HARQ-ACK feedback through the library. The clauses are tested one by one in `tests/cli/feedback`.

mod both_sides;
mod library;
mod pseudo_code;
mod pucch;
mod random;
