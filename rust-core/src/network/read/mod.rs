//! Networks from files as people have them, and from the options that name those files.
//!
//! `text` decodes a file, `rows` finds its cells, `table` or `headerless` its columns, one module
//! for each format gives them meaning, and `files` joins the results into a network.

mod align;
mod candidates;
mod extent;
mod fault;
mod files;
mod foreign;
mod globe;
mod headerless;
mod heading;
mod json;
mod k7;
mod link_set;
mod link_table;
mod matrix;
mod meshviewer;
mod names;
mod netjson;
mod networkx;
mod number;
mod positions;
mod rows;
mod spec;
mod table;
mod text;

pub(super) use align::align;
pub use candidates::read_candidates;
pub use spec::{NetworkOption, NetworkSpec};
pub use text::read_text;

/// The most nodes in one file.
const MAX_NODES: usize = 2_000_000;
/// The most links in one file, and the most rows in a table.
const MAX_LINKS: usize = 10_000_000;
