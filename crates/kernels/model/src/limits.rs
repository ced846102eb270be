//! The constants that keep a step finite and stable. Every back end uses the same ones.

/// No centre comes closer to a wall than this, in m, so that rounded output stays inside the plan.
pub const WALL_MARGIN: f64 = 1e-3;

/// A point must lie this far behind a face to be hidden by it, in m. Without the allowance a corner
/// could be hidden by its own two faces.
pub const HIDDEN_DEPTH: f64 = 1e-4;

/// The largest argument of a repulsion's exponential.
pub const MAX_EXPONENT: f64 = 20.0;

/// The speed that absurd overlaps or parameters cannot push anyone past, in m/s.
pub const MAX_SPEED: f64 = 100.0;

/// The share of the explicit scheme's stability limit that a step may use.
pub const STABLE_SHARE: f64 = 0.9;

/// Euler's step of a relaxation is unstable from two relaxation times on. It may take this many.
pub const EULER_RELAXATIONS: f64 = 1.8;

/// Below this squared length, in m², a direction is undefined and its force is zero.
pub const DEGENERATE: f64 = 1e-10;
