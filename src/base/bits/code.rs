//! Values that travel as a raw code.

/// A value with a wire code. Every code of the field's width maps to a value and back.
pub(crate) trait Code: Copy {
    fn from_code(code: u64) -> Self;

    fn code(self) -> u64;

    /// The code as a listing shows it, which differs for signed fields.
    fn listed(self) -> serde_json::Value {
        self.code().into()
    }
}

impl Code for bool {
    fn from_code(code: u64) -> Self {
        code != 0
    }

    fn code(self) -> u64 {
        self.into()
    }
}

macro_rules! unsigned_codes {
    ($($integer:ty),+) => {$(
        impl Code for $integer {
            fn from_code(code: u64) -> Self {
                code as Self
            }

            fn code(self) -> u64 {
                self as u64
            }
        }
    )+};
}

unsigned_codes!(u8, u16, u32, u64, usize);

/// Declares an enum from a standard's table of `code => Variant "name"`.
///
/// Codes outside the table are kept in `Reserved`. The name is what is displayed, serialised and
/// parsed, and the first row is the default.
macro_rules! coded_enum {
    ($(#[$doc:meta])* $visibility:vis enum $enum:ident {
        $($code:literal => $variant:ident $name:literal,)+
    }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        $visibility enum $enum {
            $(#[doc = concat!("Code ", $code, ": `", $name, "`.")] $variant,)+
            /// A code that the standard does not assign.
            Reserved(u8),
        }

        impl $enum {
            pub(crate) const NAMES: &[(Self, &str)] = &[$((Self::$variant, $name)),+];

            /// The value's name, unless its code is reserved.
            pub fn name(self) -> Option<&'static str> {
                match self {
                    $(Self::$variant => Some($name),)+
                    Self::Reserved(_) => None,
                }
            }
        }

        impl Default for $enum {
            fn default() -> Self {
                let (first, _) = Self::NAMES[0];
                first
            }
        }

        impl $crate::base::bits::Code for $enum {
            fn from_code(code: u64) -> Self {
                match code {
                    $($code => Self::$variant,)+
                    _ => Self::Reserved(code as u8),
                }
            }

            fn code(self) -> u64 {
                match self {
                    $(Self::$variant => $code,)+
                    Self::Reserved(code) => code.into(),
                }
            }
        }

        impl std::fmt::Display for $enum {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self.name() {
                    Some(name) => f.pad(name),
                    None => write!(f, "reserved ({})", $crate::base::bits::Code::code(*self)),
                }
            }
        }

        impl std::str::FromStr for $enum {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                $crate::base::text::keyword(text, Self::NAMES)
            }
        }

        impl serde::Serialize for $enum {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }
    };
}

pub(crate) use coded_enum;

/// Gives newtypes over an unsigned integer that integer as their code.
macro_rules! coded_newtype {
    ($($newtype:ty),+) => {$(
        impl $crate::base::bits::Code for $newtype {
            fn from_code(code: u64) -> Self {
                Self($crate::base::bits::Code::from_code(code))
            }

            fn code(self) -> u64 {
                self.0.into()
            }
        }
    )+};
}

pub(crate) use coded_newtype;
