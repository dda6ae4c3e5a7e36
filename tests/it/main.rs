//! Tests through the real binary and the public library, in one program so that they link once.

mod audit;
mod browser;
mod clearing;
#[cfg(feature = "desk")]
mod desk;
mod documents;
mod input;
mod kit;
mod library;
#[cfg(feature = "national")]
mod national;
#[cfg(feature = "desk")]
mod pages;
mod publishing;
mod study;
mod support;
mod wings;
