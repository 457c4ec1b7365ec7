//! Tests from outside the crate: harnesses, whole pipelines, the command and the docs.

mod command;
mod conform_law;
mod conformance;
mod convert_law;
mod docs;
mod downmix;
mod elements;
mod released;
mod robustness;
mod support;
mod transport_rules;
