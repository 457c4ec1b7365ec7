//! Running the `audiometa` command.

use serde_json::Value;

pub const PATH: &str = env!("CARGO_BIN_EXE_audiometa");

pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn audiometa(arguments: &[&str]) -> Outcome {
    let output = std::process::Command::new(PATH).args(arguments).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    Outcome { status: output.status.code().unwrap(), stdout, stderr }
}

/// What FFmpeg writes to standard output. `arguments` are divided at spaces.
#[track_caller]
pub fn ffmpeg(arguments: &str) -> Vec<u8> {
    let mut command = std::process::Command::new("ffmpeg");
    let output = command.args(["-nostdin", "-y", "-v", "error"]).args(arguments.split_whitespace());
    let output = output.output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
    output.stdout
}

impl Outcome {
    #[track_caller]
    pub fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    pub fn lines(&self) -> Vec<Value> {
        json_lines(&self.stdout)
    }
}

pub fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
