//! Starting workers so that none, and nothing that they start, outlives the run.

use std::io;
use std::process::{Child, Command};
use std::sync::Mutex;

use crate::panics::lock;

/// The running workers' process ids; `None` once the program is ending.
static RUNNING: Mutex<Option<Vec<u32>>> = Mutex::new(Some(Vec::new()));

pub fn spawn(command: &mut Command) -> io::Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let mut running = lock(&RUNNING);
    let running = running.as_mut().ok_or_else(|| io::Error::other("the run was interrupted"))?;
    command.spawn().inspect(|child| running.push(child.id()))
}

pub fn kill(child: &mut Child) {
    if let Some(running) = lock(&RUNNING).as_mut()
        && let Some(index) = running.iter().position(|&id| id == child.id())
    {
        kill_group(running.swap_remove(index));
    }
    // Either fails only if the process has already gone.
    let _ = child.kill();
    let _ = child.wait();
}

/// Kills every worker and lets no more start. For a Ctrl-C handler to call before the program exits.
pub fn stop_all() {
    lock(&RUNNING).take().into_iter().flatten().for_each(kill_group);
}

/// Kills the workers that are running now. Others may start later, as the program goes on after a Ctrl-C.
pub fn kill_running() {
    lock(&RUNNING).iter_mut().flat_map(std::mem::take).for_each(kill_group);
}

#[cfg(unix)]
fn kill_group(id: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    if let Some(group) = Pid::from_raw(id as i32) {
        let _ = kill_process_group(group, Signal::KILL);
    }
}

#[cfg(not(unix))]
fn kill_group(id: u32) {
    let _ = Command::new("taskkill").args(["/F", "/T", "/PID", &id.to_string()]).output();
}
