//! Descriptors that can be read, and are malformed all the same.

use crate::carriage::ts::mpegh::fault::Fault;
use crate::format::mpegh::Descriptor;

pub fn descriptor_faults(descriptor: &Descriptor) -> impl Iterator<Item = Fault> {
    let kind = descriptor.kind();
    let flaws = descriptor.flaws().into_iter();
    flaws.map(move |(clause, flaw)| Fault::new(clause, format!("the {kind} descriptor {flaw}")))
}
