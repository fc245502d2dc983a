//! The ship's receiver from outside: selection, alarms, links, settings and stations.

mod alarms;
#[path = "../common/mod.rs"]
mod common;
mod keeping;
mod links;
mod pynmeagps;
mod rig;
mod selection;
#[cfg(target_os = "linux")]
mod serial;
mod settings;
mod stations;
