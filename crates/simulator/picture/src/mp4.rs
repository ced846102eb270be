//! MP4, through the user's ffmpeg.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::{self, JoinHandle};

use crate::{Animation, Canvas};

pub struct Mp4 {
    ffmpeg: Child,
    /// Read on a thread, so that ffmpeg never waits for us while we wait for it.
    complaints: Option<JoinHandle<String>>,
}

impl Mp4 {
    pub const RATE: f64 = 25.0;

    /// Fails with [`io::ErrorKind::NotFound`] if there is no ffmpeg.
    pub fn create(path: &Path, width: u32, height: u32) -> io::Result<Self> {
        let mut target = std::ffi::OsString::from("file:");
        target.push(path);
        let mut ffmpeg = Command::new("ffmpeg")
            .args(["-loglevel", "error", "-y", "-f", "rawvideo", "-pixel_format", "rgba"])
            .args(["-video_size", &format!("{width}x{height}"), "-framerate", &Self::RATE.to_string()])
            .args(["-i", "-", "-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt", "yuv420p"])
            .args(["-movflags", "+faststart", "-f", "mp4"])
            .arg(target)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()?;
        let complaints = ffmpeg.stderr.take().map(|mut pipe| {
            thread::spawn(move || {
                let mut text = Vec::new();
                let _ = pipe.read_to_end(&mut text);
                String::from_utf8_lossy(&text).trim().to_owned()
            })
        });
        Ok(Self { ffmpeg, complaints })
    }

    /// Closes ffmpeg's input, and waits for its verdict.
    fn wait(&mut self) -> io::Result<()> {
        let status = self.ffmpeg.wait()?;
        let complaints = self.complaints.take().and_then(|reader| reader.join().ok()).unwrap_or_default();
        if status.success() {
            Ok(())
        } else {
            Err(io::Error::other(format!("ffmpeg failed ({status}): {complaints}")))
        }
    }
}

impl Animation for Mp4 {
    fn add(&mut self, picture: &Canvas) -> io::Result<()> {
        let input = self.ffmpeg.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        input.write_all(picture.pixels().as_flattened()).or_else(|broken| self.wait().and(Err(broken)))
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.wait()
    }
}

impl Drop for Mp4 {
    fn drop(&mut self) {
        let _ = self.ffmpeg.wait();
    }
}
