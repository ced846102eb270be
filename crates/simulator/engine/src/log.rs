//! What happens during a run. People are named by their index in the roster.

/// Events in order of time. Whoever records them takes them out.
#[derive(Debug, Default)]
pub struct Log {
    pub arrivals: Vec<Arrival>,
    pub crossings: Vec<Crossing>,
    pub readings: Vec<Reading>,
}

impl Log {
    pub fn clear(&mut self) {
        self.arrivals.clear();
        self.crossings.clear();
        self.readings.clear();
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arrival {
    pub index: u32,
    /// `None` for a personal goal.
    pub target: Option<usize>,
    /// When they started to walk.
    pub start: f64,
    pub time: f64,
    pub peak_pressure: f64,
}

/// Someone passes a measuring line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crossing {
    pub line: usize,
    pub index: u32,
    pub time: f64,
    /// From left to right, as seen along the line.
    pub forward: bool,
}

/// The state of a measuring area.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub area: usize,
    pub time: f64,
    pub people: usize,
    /// The sum of their speeds.
    pub speeds: f64,
}
