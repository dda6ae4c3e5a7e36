//! The product's stated limits. Within them, whole-number arithmetic cannot overflow.

/// A bid's volume in one hour, in MWh.
pub const VOLUME_MWH: i64 = 10_000_000;
/// A bid's volume in one hour, in steps.
pub const VOLUME_STEPS: i64 = 1_000_000_000_000;
/// The size of a price or a transit rate, in currency.
pub const PRICE: i64 = 1_000_000_000;
/// The volume of all bids of one hour, in steps.
pub const HOUR_STEPS: i64 = 1 << 60;
/// Routes in one case.
pub const ROUTES: usize = 200_000;
/// Sections along all the routes of one case.
pub const SECTIONS_ON_ROUTES: usize = 4_000_000;
/// Sections tried in the search for routes, dead ends included.
pub const ROUTE_SEARCH: u64 = 50_000_000;
/// Model bids in one hour.
pub const MODEL_BIDS_IN_AN_HOUR: usize = 2_000_000;
