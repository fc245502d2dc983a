//! Codewords to slots, and slots to samples.
