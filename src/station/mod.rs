//! The table of transmitters, and who sent a message.
