//! The trading desk, through its commands and its HTTP interface.

mod access;
mod audit;
mod durability;
mod files;
mod limits;
mod model;
mod mornings;
mod support;
