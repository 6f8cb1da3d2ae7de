//! Pacifier, after Koutsonikolas, Hu and Wang (thesis §2.8.2): MORE's coding along a tree, with a
//! source that paces itself and takes its batches in turn.

use super::more::{More, Rotation, definition};
use super::parts::Method;
use crate::protocol::kit::{Admission, Definition, Kind};

pub static DEFINITION: Definition =
    definition("pacifier", Kind::Multicast, |values, _| More::start(values, Method::Tree))
        .code(11)
        .with(Rotation::TABLE)
        .with(Admission::TABLE);
