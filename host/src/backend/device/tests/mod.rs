//! The driver against the simulated card.
