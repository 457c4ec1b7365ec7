//! Tests from outside the crate: harnesses, whole pipelines, the command and the docs.

mod adm_heard_law;
mod adm_valid_law;
mod command;
mod conform_law;
mod conformance;
mod convert_law;
mod docs;
mod downmix;
mod edit;
mod elements;
mod released;
mod robustness;
mod support;
mod transport_rules;
