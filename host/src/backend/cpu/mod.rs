//! Jobs on the CPU, in vector code.
