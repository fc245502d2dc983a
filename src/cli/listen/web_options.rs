//! The options of `listen` for the web page.
