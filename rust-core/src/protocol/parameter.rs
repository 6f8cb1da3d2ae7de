//! A protocol's constants are declared once, with [`parameters!`]. The typed struct, the ns-3
//! attributes and the C interface all follow from that declaration.

use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::time::Duration;

use crate::RULE_NAMES;
use crate::selection::Limit;

/// No time parameter is longer, so that sums and small multiples of them cannot overflow.
pub(crate) const LONGEST: Duration = Duration::from_secs(1_000_000);

/// The range for a time that paces something, and would spin if it were zero.
pub(crate) const PERIOD: RangeInclusive<Duration> = Duration::from_micros(1)..=LONGEST;

/// How a parameter's value is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueType {
    /// A number with the unit `ns`, `us`, `ms` or `s`.
    Time,
    /// A whole number.
    Count,
    /// Any number.
    Real,
    /// `true` or `false`.
    Flag,
    /// One of the words that the help names.
    Text,
}

/// One setting of a protocol.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name, which is also its ns-3 attribute's.
    pub name: &'static str,
    /// What it does.
    pub help: &'static str,
    /// How its value is written.
    pub value_type: ValueType,
    /// Its value unless set.
    pub default: &'static str,
    /// Its value unless set in ns-3, whose MAC offers more than an event loop has to.
    pub ns3_default: &'static str,
    pub(crate) check: fn(&str) -> Result<(), String>,
}

/// A type that a parameter can have.
pub(crate) trait Value: Sized {
    const TYPE: ValueType;
    fn parse(text: &str) -> Result<Self, String>;
}

impl Value for Duration {
    const TYPE: ValueType = ValueType::Time;

    fn parse(text: &str) -> Result<Self, String> {
        let units = [("ns", 1.0), ("us", 1e3), ("ms", 1e6), ("s", 1e9)];
        let nanos = units.into_iter().find_map(|(unit, scale)| {
            Some(text.strip_suffix(unit)?.trim_end().parse::<f64>().ok()? * scale)
        });
        match nanos {
            Some(n) if (0.0..=LONGEST.as_nanos() as f64).contains(&n) => {
                Ok(Self::from_nanos(n.round() as u64))
            }
            Some(_) => Err(format!("'{text}' is not between 0s and {LONGEST:?}")),
            None => Err(format!("'{text}' is not a time such as 50ms or 2.5s")),
        }
    }
}

impl Value for f64 {
    const TYPE: ValueType = ValueType::Real;

    fn parse(text: &str) -> Result<Self, String> {
        let number = text.parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| format!("'{text}' is not a number"))
    }
}

macro_rules! whole_numbers {
    ($($type:ty),*) => {$(
        impl Value for $type {
            const TYPE: ValueType = ValueType::Count;

            fn parse(text: &str) -> Result<Self, String> {
                (text.strip_suffix(".0").unwrap_or(text).parse())
                    .map_err(|_| format!("'{text}' is not a whole number up to {}", Self::MAX))
            }
        }
    )*};
}
whole_numbers!(u8, u16, u32, usize);

impl Value for bool {
    const TYPE: ValueType = ValueType::Flag;

    fn parse(text: &str) -> Result<Self, String> {
        text.parse().map_err(|_| format!("'{text}' is neither true nor false"))
    }
}

impl Value for Limit {
    const TYPE: ValueType = ValueType::Text;

    fn parse(text: &str) -> Result<Self, String> {
        text.parse().map_err(|_| format!("'{text}' is neither a number from 1 up nor 'all'"))
    }
}

/// The name of a built-in selection rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RuleName(pub &'static str);

impl Value for RuleName {
    const TYPE: ValueType = ValueType::Text;

    fn parse(text: &str) -> Result<Self, String> {
        let known = RULE_NAMES.iter().find(|&&name| name == text);
        known.map(|name| Self(name)).ok_or_else(|| not_one_of(text, RULE_NAMES))
    }
}

pub(crate) fn not_one_of(text: &str, words: &[&str]) -> String {
    format!("'{text}' is not one of {}", words.join(", "))
}

pub(crate) fn within<T: PartialOrd + Debug>(
    value: &T,
    range: RangeInclusive<T>,
) -> Result<(), String> {
    if range.contains(value) {
        Ok(())
    } else {
        Err(format!("{value:?} is not between {:?} and {:?}", range.start(), range.end()))
    }
}

/// Declares an enum whose variants a parameter names by word.
macro_rules! choice {
    ($(#[$meta:meta])* $vis:vis enum $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident = $word:literal,)*
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        $vis enum $name { $($(#[$variant_meta])* $variant,)* }

        impl $crate::protocol::parameter::Value for $name {
            const TYPE: $crate::protocol::ValueType = $crate::protocol::ValueType::Text;

            fn parse(text: &str) -> ::std::result::Result<Self, String> {
                match text {
                    $($word => Ok(Self::$variant),)*
                    _ => Err($crate::protocol::parameter::not_one_of(text, &[$($word),*])),
                }
            }
        }
    };
}
pub(crate) use choice;

/// Declares a struct of parameters, with its `TABLE` and `read(&Settings)`. Each line is
/// `/// Help.` and then `"Name" field: Type = "default"`, optionally `, in_ns3 "other"`
/// and `in low..=high`.
macro_rules! parameters {
    ($vis:vis struct $name:ident {
        $($(#[doc = $help:literal])+
          $key:literal $field:ident: $type:ty = $default:literal $(, in_ns3 $ns3:literal)?
          $(in $range:expr)?;)*
    }) => {
        #[derive(Debug, Clone)]
        $vis struct $name { $(pub $field: $type,)* }

        impl $name {
            pub const TABLE: &[$crate::protocol::Parameter] = &[$($crate::protocol::Parameter {
                name: $key,
                help: concat!($($help),+).trim_ascii_start(),
                value_type: <$type as $crate::protocol::parameter::Value>::TYPE,
                default: $default,
                ns3_default: [$($ns3,)? $default][0],
                check: |text| {
                    let _value = <$type as $crate::protocol::parameter::Value>::parse(text)?;
                    $($crate::protocol::parameter::within(&_value, $range)?;)?
                    Ok(())
                },
            },)*];

            pub fn read(settings: &$crate::protocol::Settings) -> $crate::Result<Self> {
                Ok(Self { $($field: settings.typed($key)?,)* })
            }
        }
    };
}
pub(crate) use parameters;
