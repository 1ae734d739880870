//! Windows cannot replace a process with another, so this one waits, and shares its fate with git.
#![allow(unsafe_code)]

use std::os::windows::io::AsRawHandle;
use std::process::Child;
use std::ptr;

use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
    JobObjectExtendedLimitInformation, SetInformationJobObject,
};

/// Makes `child` end when this process is killed, and leaves Ctrl+C to it. What it starts in turn,
/// such as a credential helper, may live on as it would without the stand-in.
///
/// If the system refuses, the child only runs untied.
pub(super) fn tie(child: &Child) {
    extern "system" fn leave_to_child(_event: u32) -> i32 {
        1
    }
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK;
    let (kind, len) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
    // SAFETY: the null pointers ask for defaults, `limits` has the type and the length that `kind`
    // names, and the child's handle lives as long as `child`. The job's handle is never closed, so
    // the system closes it when this process ends. The handler touches nothing.
    unsafe {
        let job = CreateJobObjectW(ptr::null(), ptr::null());
        if !job.is_null()
            && SetInformationJobObject(job, kind, (&raw const limits).cast(), len) != 0
        {
            AssignProcessToJobObject(job, child.as_raw_handle());
        }
        SetConsoleCtrlHandler(Some(leave_to_child), 1);
    }
}
