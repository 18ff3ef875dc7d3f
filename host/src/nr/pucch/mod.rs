//! PUCCH resources (TS 38.213 clause 9.2).
