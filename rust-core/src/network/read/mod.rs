//! Networks from files as people have them, and from the options that name those files.

mod fault;
mod files;
mod spec;
mod text;

pub use spec::{NetworkOption, NetworkSpec};
pub use text::read_text;
