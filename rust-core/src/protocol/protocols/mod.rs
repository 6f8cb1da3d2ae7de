//! The built-in protocols. They use only the public kit, which `tests/kit_only` proves.

mod parts;

use crate::protocol::kit::Definition;

/// Takes each folder's `DEFINITION`. A line here is all that a new protocol needs.
macro_rules! built_in {
    ($($folder:ident,)*) => {
        $(pub mod $folder;)*
        pub const BUILT_IN: &[&Definition] = &[$(&$folder::DEFINITION),*];
    };
}

built_in! {
    unicast,
    morp,
    odmrp,
    admr,
    mstor,
    soar,
    geraf,
    exor,
    more,
    more_multicast,
    pacifier,
    cope,
    coding_aware,
}
