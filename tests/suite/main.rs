//! Tests from outside the crate: harnesses, whole pipelines, the command and the docs.

mod adm_heard_law;
mod adm_valid_law;
mod captures;
mod command;
mod conform_law;
mod conformance;
mod containers;
mod convert_law;
mod convert_profiles;
mod docs;
mod downmix;
mod edit;
mod elements;
mod library;
mod live;
mod many_files;
mod profiles;
mod released;
mod report;
mod robustness;
mod soak;
mod support;
mod transport_rules;
mod wave_quirks;
mod xml_reference;
