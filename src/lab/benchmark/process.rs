//! Runs another program to its end or to a deadline, and leaves none of its processes behind.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

/// Linux counts a child's CPU time in these.
pub const TICK: Duration = Duration::from_millis(10);
const LOG_BYTES: u64 = 1 << 16;
/// A longer log is begun again, so that a program that prints without end fills no disk.
const MOST_LOG_BYTES: u64 = 1 << 26;

pub struct Ending {
    /// `None` where it was killed at the deadline.
    pub status: Option<ExitStatus>,
    /// The end of all that it printed.
    pub log: String,
    /// Its CPU time, or the time on the clock where the system does not tell.
    pub time: Duration,
}

pub fn run(command: &mut Command, log: &Path, deadline: Instant) -> io::Result<Ending> {
    let output = File::options().create(true).append(true).open(log)?;
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(output.try_clone()?);
    let (started, cpu_before) = (Instant::now(), cpu_of_children());
    let mut family = Family::start(command)?;
    let status = loop {
        let status = family.0.try_wait()?;
        if status.is_some() || Instant::now() > deadline || system::is_told_to_stop() {
            break status;
        }
        if output.metadata()?.len() > MOST_LOG_BYTES {
            File::create(log)?;
        }
        sleep(TICK / 2);
    };
    drop(family);
    let cpu = cpu_of_children().zip(cpu_before).filter(|_| status.is_some());
    let time = cpu.map_or(started.elapsed(), |(after, before)| after.saturating_sub(before));

    let (mut file, mut end) = (File::open(log)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(LOG_BYTES)))?;
    file.take(LOG_BYTES).read_to_end(&mut end)?;
    Ok(Ending { status, log: String::from_utf8_lossy(&end).into_owned(), time: time.max(TICK) })
}

fn cpu_of_children() -> Option<Duration> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    // After the program's name come the fields from the 3rd on; the 16th and 17th are wanted.
    let fields = stat.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    Some(TICK * fields.map(|ticks| ticks.parse::<u32>().ok()).sum::<Option<u32>>()?)
}

/// A child with all that it starts.
struct Family(Child);

impl Family {
    fn start(command: &mut Command) -> io::Result<Self> {
        system::set_apart(command)?;
        command.spawn().map(Self).inspect_err(|_| system::obey_signals())
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        system::kill_descendants(&mut self.0);
        let _ = self.0.kill();
        let _ = self.0.wait();
        system::obey_signals();
    }
}

/// The child leads a process group, which can be killed whole. Ctrl-C does not reach that group, so
/// while it runs the signal is put off until the group is killed.
#[cfg(unix)]
mod system {
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};
    use std::sync::atomic::Ordering::SeqCst;
    use std::sync::atomic::{AtomicBool, AtomicUsize};
    use std::sync::{Arc, LazyLock, OnceLock};

    use rustix::process::{Pid, Signal, kill_process_group};
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::{flag, low_level};

    static IS_ALONE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));
    static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

    pub fn set_apart(command: &mut Command) -> io::Result<()> {
        static IS_WATCHING: OnceLock<()> = OnceLock::new();
        if IS_WATCHING.set(()).is_ok() {
            for signal in [SIGINT, SIGTERM] {
                flag::register_conditional_default(signal, IS_ALONE.clone())?;
                flag::register_usize(signal, SIGNAL.clone(), signal as usize)?;
            }
        }
        IS_ALONE.store(false, SeqCst);
        command.process_group(0);
        Ok(())
    }

    pub fn is_told_to_stop() -> bool {
        SIGNAL.load(SeqCst) != 0
    }

    pub fn kill_descendants(child: &mut Child) {
        // It fails only where the group is already empty.
        let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }

    pub fn obey_signals() {
        IS_ALONE.store(true, SeqCst);
        if is_told_to_stop() {
            let _ = low_level::emulate_default_handler(SIGNAL.load(SeqCst) as i32);
        }
    }
}

/// On Windows Ctrl-C reaches every process of the console.
#[cfg(not(unix))]
mod system {
    use std::io;
    use std::process::{Child, Command};

    pub fn set_apart(_: &mut Command) -> io::Result<()> {
        Ok(())
    }

    pub fn is_told_to_stop() -> bool {
        false
    }

    pub fn kill_descendants(child: &mut Child) {
        if matches!(child.try_wait(), Ok(None)) {
            let _ = Command::new("taskkill")
                .args(["/T", "/F", "/PID", &child.id().to_string()])
                .output();
        }
    }

    pub fn obey_signals() {}
}
