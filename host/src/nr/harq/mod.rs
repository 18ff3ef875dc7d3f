//! HARQ-ACK codebooks (TS 38.213 clauses 9.1 and 18).
