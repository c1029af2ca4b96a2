//! Runs an outside tool, and leaves none of its processes behind.

use std::{
    env,
    fs::{self, File},
    io::{self, BufRead, BufReader, Write},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use tempfile::TempDir;

use crate::Error;

/// A design that prints in an endless loop must not fill the disk.
const MAX_OUTPUT_BYTES: u64 = 1 << 30;
const LINES_SHOWN: usize = 20;

/// A command line. No shell reads it, so its arguments stay text.
#[derive(Debug, Clone)]
pub(crate) struct Step {
    pub(crate) program: String,
    pub(crate) args: Vec<String>,
}

impl Step {
    pub(crate) fn new(program: impl Into<String>) -> Self {
        Self { program: program.into(), args: Vec::new() }
    }

    pub(crate) fn args(mut self, args: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.args.extend(args.into_iter().map(Into::into));
        self
    }

    /// Adds fixed arguments, separated by spaces.
    pub(crate) fn flags(self, flags: &'static str) -> Self {
        self.args(flags.split_whitespace())
    }

    /// Runs in `folder`, and returns all that the tool printed.
    pub(crate) fn run(&self, folder: &Path, limit: Duration) -> Result<String, Error> {
        let name = Path::new(&self.program).file_name().unwrap_or_default();
        let output = folder.join(name).with_extension("log");
        let start = Instant::now();
        match self.watch(folder, &output, || start.elapsed() < limit)? {
            Some(true) => text(&output),
            Some(false) => Err(self.failure(digest(&output)?)),
            None => Err(Error::TimedOut { program: self.program.clone(), limit }),
        }
    }

    /// Runs in `folder` while `may_go_on`. Returns whether it succeeded, or `None` if it was stopped.
    pub(crate) fn watch(
        &self,
        folder: &Path,
        output: &Path,
        mut may_go_on: impl FnMut() -> bool,
    ) -> Result<Option<bool>, Error> {
        let file = File::create(output).map_err(Error::io(output))?;
        let shared = || file.try_clone().map_err(Error::io(output));
        let mut command = Command::new(&self.program);
        command.args(&self.args).current_dir(folder);
        command.stdin(Stdio::null()).stdout(shared()?).stderr(shared()?);
        let mut group = Group::spawn(command).map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound if folder.is_dir() => missing(&self.program),
            _ => Error::io(&self.program)(cause),
        })?;
        loop {
            if let Some(status) = group.tool.try_wait().map_err(Error::io(&self.program))? {
                return Ok(Some(status.success()));
            }
            if file.metadata().is_ok_and(|file| file.len() > MAX_OUTPUT_BYTES) {
                return Err(self.failure("it printed more than 1 GiB".to_owned()));
            }
            if !may_go_on() {
                return Ok(None);
            }
            thread::sleep(Duration::from_millis(5));
        }
    }

    pub(crate) fn failure(&self, output: String) -> Error {
        Error::Tool { program: self.program.clone(), output }
    }
}

/// A tool and all that it starts, such as Verilator's compilers.
///
/// They share a process group with a guard, which kills the group when its standard input closes.
/// That happens on a drop, and also when this process dies, even by a signal that it cannot catch.
struct Group {
    tool: Child,
    guard: Option<Child>,
}

impl Group {
    #[cfg(unix)]
    fn spawn(mut command: Command) -> io::Result<Self> {
        use std::os::unix::process::CommandExt;

        let mut guard = Command::new("/bin/sh")
            .args(["-c", "read -r line; kill -s KILL 0"])
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        match command.process_group(guard.id().cast_signed()).spawn() {
            Ok(tool) => Ok(Self { tool, guard: Some(guard) }),
            Err(error) => guard.wait().and(Err(error)),
        }
    }

    #[cfg(not(unix))]
    fn spawn(mut command: Command) -> io::Result<Self> {
        Ok(Self { tool: command.spawn()?, guard: None })
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        // These fail only if the process is already gone. `wait` closes the guard's input.
        let _ = self.guard.as_mut().map(Child::wait);
        let _ = self.tool.kill();
        let _ = self.tool.wait();
    }
}

/// A folder under `$TMPDIR` that is removed unless it is kept, even if this process is killed.
///
/// A guard waits for a line from us. If its standard input closes without one, we have died.
#[derive(Debug)]
pub struct WorkFolder {
    folder: Option<TempDir>,
    guard: Option<Child>,
}

impl WorkFolder {
    /// Makes a new one, named `vecgen-PURPOSE-…`.
    pub fn new(purpose: &str) -> Result<Self, Error> {
        let folder = tempfile::Builder::new().prefix(&format!("vecgen-{purpose}-")).tempdir();
        let folder = folder.map_err(Error::io(env::temp_dir()))?;
        // A tool that is still dying may write a last file, so the removal gets a second try.
        let script = r#"PATH=$PATH:/bin:/usr/bin
            read -r line || rm -rf -- "$0" 2>/dev/null || { sleep 1; rm -rf -- "$0"; }"#;
        let mut guard = Command::new("/bin/sh");
        guard.args(["-c", script]).arg(folder.path()).stdin(Stdio::piped()).stdout(Stdio::null());
        // Ctrl-C must not reach it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut guard, 0);
        Ok(Self { guard: guard.spawn().ok(), folder: Some(folder) })
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        self.folder.as_ref().expect("only `keep` takes the folder").path()
    }

    /// Leaves it in place.
    pub fn keep(mut self) -> PathBuf {
        self.folder.take().expect("only `keep` takes the folder").keep()
    }
}

impl Drop for WorkFolder {
    fn drop(&mut self) {
        self.folder = None;
        if let Some(guard) = &mut self.guard {
            // These fail only if the guard is already gone.
            let _ = guard.stdin.as_mut().map(|input| writeln!(input));
            let _ = guard.wait();
        }
    }
}

pub(crate) fn is_installed(program: &str) -> bool {
    let name = format!("{program}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|dir| dir.join(&name).is_file())
}

pub(crate) fn missing(program: &str) -> Error {
    let package = match program {
        "iverilog" | "vvp" => "iverilog",
        "verilator" => "verilator",
        "ghdl" => "ghdl",
        "yosys" => "yosys",
        _ => "build-essential",
    };
    Error::MissingTool { program: program.to_owned(), package }
}

/// The text of a file, whatever its encoding.
pub(crate) fn text(path: &Path) -> Result<String, Error> {
    let bytes = fs::read(path).map_err(Error::io(path))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The lines of a file, whatever their encoding.
pub(crate) fn lines(path: &Path) -> Result<impl Iterator<Item = String> + use<>, Error> {
    let lines = BufReader::new(File::open(path).map_err(Error::io(path))?).split(b'\n');
    Ok(lines.map_while(Result::ok).map(|line| String::from_utf8_lossy(&line).trim_end().to_owned()))
}

/// The part of a tool's output that explains a failure: from its first error, or else its end.
pub(crate) fn digest(output: &Path) -> Result<String, Error> {
    let is_error = |line: String| line.to_lowercase().contains("error");
    let last_lines = lines(output)?.count().saturating_sub(LINES_SHOWN);
    let first = lines(output)?.position(is_error).map_or(last_lines, |at| at.min(last_lines));
    let shown = lines(output)?.skip(first).take(LINES_SHOWN).filter(|line| !line.is_empty());
    Ok(shown.map(|line| format!("  {line:.300}")).collect::<Vec<_>>().join("\n"))
}

#[cfg(unix)]
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_out_also_stops_what_the_tool_started() {
        let folder = tempfile::tempdir().unwrap();
        let script = "(while :; do echo beat; sleep 0.01; done) & wait";
        let output = folder.path().join("output");
        let size = || output.metadata().unwrap().len();
        let step = Step::new("sh").args(["-c", script]);
        assert_eq!(step.watch(folder.path(), &output, || size() == 0).unwrap(), None);
        thread::sleep(Duration::from_millis(50));
        let at_the_end = size();
        thread::sleep(Duration::from_millis(200));
        assert_eq!(size(), at_the_end);
    }

    #[test]
    fn a_failure_shows_the_first_error_of_a_long_output() {
        let folder = tempfile::tempdir().unwrap();
        let step = Step::new("sh").args(["-c", "seq 50; echo 'Error: this'; seq 50; exit 1"]);
        let error = step.run(folder.path(), Duration::from_secs(60)).unwrap_err().to_string();
        assert!(error.starts_with("`sh` failed:\n  Error: this\n  1\n"), "{error}");
    }
}
