//! The descriptors of H.222.0 (2.6.106 to 2.6.118), and their adaptation-field forms (U.3.8 to U.3.10).

mod body;
mod compare;
mod derive;
mod framing;
mod identity;
mod kind;
mod rules;

pub(crate) use self::compare::check;
pub use self::derive::Derivation;
pub(crate) use self::derive::fit;
pub use self::framing::Descriptor;
pub(crate) use self::identity::{Identity, Link};
pub use self::kind::DescriptorKind;
