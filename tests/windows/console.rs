//! Does to a child process what Windows does when the user presses Ctrl-C, or closes the console window.
#![expect(unsafe_code, reason = "no safe function starts a thread in another process")]

use std::ffi::{c_char, c_void};
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle, RawHandle};
use std::process::Child;
use std::ptr::{null, null_mut, without_provenance};

const CTRL_C_EVENT: usize = 0;
const CTRL_CLOSE_EVENT: usize = 2;
/// Only a hang takes this long.
const PATIENCE_IN_MILLISECONDS: u32 = 120_000;

unsafe extern "system" {
    fn GetModuleHandleA(name: *const c_char) -> RawHandle;
    fn GetProcAddress(module: RawHandle, name: *const c_char) -> *const c_void;
    fn CreateRemoteThread(
        process: RawHandle,
        attributes: *const c_void,
        stack_size: usize,
        function: *const c_void,
        argument: *const c_void,
        flags: u32,
        id: *mut u32,
    ) -> RawHandle;
    fn WaitForSingleObject(handle: RawHandle, milliseconds: u32) -> u32;
}

/// Presses Ctrl-C, and waits until the process has ended by itself.
pub fn interrupt(child: &mut Child) {
    call_handlers(child, CTRL_C_EVENT);
    assert!(child.wait().unwrap().success());
}

/// Closes the console. The process is ended as soon as its handlers return.
pub fn close(child: &mut Child) {
    call_handlers(child, CTRL_CLOSE_EVENT);
    _ = child.kill();
    child.wait().unwrap();
}

/// Calls the console handlers of `child` on a new thread, and waits until that thread ends.
fn call_handlers(child: &Child, event: usize) {
    // SAFETY: the names end with a zero. Windows loads this library at one address in all processes, and
    // `CtrlRoutine` is the function that it starts such a thread with. The new handle has no other owner.
    let thread = unsafe {
        let routine = GetProcAddress(GetModuleHandleA(c"kernelbase.dll".as_ptr()), c"CtrlRoutine".as_ptr());
        assert!(!routine.is_null());
        let event = without_provenance(event);
        let thread = CreateRemoteThread(child.as_raw_handle(), null(), 0, routine, event, 0, null_mut());
        assert!(!thread.is_null());
        OwnedHandle::from_raw_handle(thread)
    };
    // SAFETY: `thread` keeps the handle open.
    assert_eq!(unsafe { WaitForSingleObject(thread.as_raw_handle(), PATIENCE_IN_MILLISECONDS) }, 0);
}
