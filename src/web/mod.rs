//! The page for the chart table and its API.
