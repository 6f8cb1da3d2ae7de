//! The directed link graph, node positions and generated layouts.

mod graph;
mod layout;
mod position;

pub use graph::{Link, Network, NodeId};
pub use layout::Layout;
pub use position::Position;
