//! The C interface. cbindgen writes `include/anypath.h` from it, comments included.
//!
//! Every function's safety contract is the one at the top of that header: a pointer is null, or
//! valid for what its type and count say. `boundary` turns each into a reference or an error.
#![allow(non_camel_case_types)]

mod aids;
mod analysis;
mod boundary;
mod callback;
mod coding;
mod context;
mod definition;
mod estimator;
mod forms;
mod guest;
mod machine;
mod network;
mod node;
mod placement;
mod protocol;
mod radio;
mod rates;
mod selection;
mod settings;
