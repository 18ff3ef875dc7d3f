//! Work for a backend, as numbers only.
