//! `jostle run --live`. The window has the main thread, as macOS demands, and the run has another.

mod remote;

use std::ops::ControlFlow;

use jostle::internal::{Viewpoint, floor_count};
use jostle::{Colouring, Simulation, Snapshot};
use minifb::{Key, KeyRepeat, Window, WindowOptions};

use self::remote::{Pace, Remote};

const SIZE: (usize, usize) = (1100, 750);
const LARGEST_SIDE: usize = 8192;
const REDRAWS: usize = 30;

/// Multiples of real time.
const SPEEDS: [f64; 9] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 64.0, f64::INFINITY];
const REAL_TIME: usize = 2;
/// A key turns the stack by this many degrees.
const TURN: f64 = 15.0;

/// What the run calls before each step.
pub type Watch<'a> = &'a mut (dyn FnMut(&mut Simulation) -> ControlFlow<()> + Send);

pub struct Live {
    window: Window,
    speed: usize,
    paused: bool,
    colouring: Colouring,
    viewpoint: Viewpoint,
    /// 0 without a building, and until the first picture.
    floors: usize,
    /// The last picture, and its size.
    pixels: Vec<u32>,
    size: (usize, usize),
}

impl Live {
    pub fn open() -> Result<Self, String> {
        let options = WindowOptions { resize: true, ..WindowOptions::default() };
        let mut window = Window::new("jostle", SIZE.0, SIZE.1, options).map_err(|cause| {
            let cause = if let minifb::Error::WindowCreate(cause) = cause { cause } else { cause.to_string() };
            format!("--live needs a display, and none could be opened ({cause}); run without it, and open report.html")
        })?;
        window.set_target_fps(REDRAWS);
        Ok(Self {
            window,
            speed: REAL_TIME,
            paused: false,
            colouring: Colouring::Group,
            viewpoint: Viewpoint::default(),
            floors: 0,
            pixels: Vec::new(),
            size: (0, 0),
        })
    }

    /// Shows `run` until it ends. If the window is closed first, the run goes on at full speed.
    pub fn show<T: Send>(self, run: impl FnOnce(Watch) -> T + Send) -> T {
        let remote = Remote::new(self.pace());
        std::thread::scope(|scope| {
            let runner = scope.spawn(|| run(&mut remote.receiver()));
            // Even if drawing panics, the run must not be left waiting.
            let release = remote.release_on_drop();
            self.watch(&remote, || runner.is_finished());
            drop(release);
            runner.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    fn watch(mut self, remote: &Remote, has_ended: impl Fn() -> bool) {
        let mut snapshot = None;
        self.entitle();
        while self.window.is_open() && !has_ended() {
            let mut is_stale = self.read_keys(remote);
            if let Some(newer) = remote.take_snapshot() {
                if std::mem::replace(&mut self.floors, floor_count(&newer)) != self.floors {
                    self.entitle();
                }
                (snapshot, is_stale) = (Some(newer), true);
            }
            let Some(snapshot) = &snapshot else {
                self.window.update();
                continue;
            };
            self.draw(snapshot, is_stale);
            if let Err(cause) = self.window.update_with_buffer(&self.pixels, self.size.0, self.size.1) {
                return crate::terminal::warn(&[format!(
                    "the window failed, and the run goes on without it: {cause}"
                )]);
            }
        }
    }

    fn draw(&mut self, snapshot: &Snapshot, is_stale: bool) {
        let (width, height) = self.window.get_size();
        let size = (width.clamp(1, LARGEST_SIDE), height.clamp(1, LARGEST_SIDE));
        if std::mem::replace(&mut self.size, size) != size || is_stale {
            let pixels = jostle::internal::pixels(
                snapshot,
                size.0 as u32,
                size.1 as u32,
                self.colouring,
                self.viewpoint,
            );
            self.pixels = pixels.into_iter().map(|pixel| u32::from_be_bytes(pixel) >> 8).collect();
        }
    }

    /// Returns whether any was pressed.
    fn read_keys(&mut self, remote: &Remote) -> bool {
        let keys = self.window.get_keys_pressed(KeyRepeat::No);
        for key in &keys {
            match key {
                Key::Space => self.paused = !self.paused,
                Key::H => self.toggle(Colouring::Force),
                Key::S => self.toggle(Colouring::Speed),
                Key::Up => self.speed = (self.speed + 1).min(SPEEDS.len() - 1),
                Key::Down => self.speed = self.speed.saturating_sub(1),
                Key::Left => self.viewpoint.turn -= TURN,
                Key::Right => self.viewpoint.turn += TURN,
                Key::PageUp => self.change_floor(1),
                Key::PageDown => self.change_floor(self.floors),
                Key::Escape | Key::Q => remote.stop(),
                _ => {}
            }
        }
        if !keys.is_empty() {
            remote.set_pace(self.pace());
            self.entitle();
        }
        !keys.is_empty()
    }

    /// The floors and the stack make a ring.
    fn change_floor(&mut self, steps: usize) {
        let place = (self.viewpoint.floor.unwrap_or(self.floors) + steps) % (self.floors + 1);
        self.viewpoint.floor = (place < self.floors).then_some(place);
    }

    fn toggle(&mut self, colouring: Colouring) {
        self.colouring = if self.colouring == colouring { Colouring::Group } else { colouring };
    }

    fn pace(&self) -> Pace {
        if self.paused { 0.0 } else { SPEEDS[self.speed] }
    }

    fn entitle(&mut self) {
        let state = match self.pace() {
            0.0 => "paused".into(),
            f64::INFINITY => "full speed".into(),
            pace => format!("{pace}x"),
        };
        let keys = "Space: pause   H: force heatmap   S: speed colours   Up, Down: faster, slower   Q: stop";
        let more = if self.floors > 0 { "   Page Up, Page Down: floor   Left, Right: turn" } else { "" };
        self.window.set_title(&format!("jostle ({state})   {keys}{more}"));
    }
}
