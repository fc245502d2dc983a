//! Text to the signal that carries it.
