//! SDRs, sound cards and streams, as sources and sinks of samples.
