//! Keeps this library in memory, for threads that outlive the plugin.

use std::ffi::c_void;

/// From now on the host's unloading leaves the code where it is.
pub fn keep_loaded() {
    pin(keep_loaded as *const c_void);
}

#[cfg(unix)]
fn pin(address_within: *const c_void) {
    let mut library = std::mem::MaybeUninit::<libc::Dl_info>::uninit();
    // SAFETY: `dladdr` fills `library` when it succeeds. The handle is never closed, on purpose.
    unsafe {
        if libc::dladdr(address_within, library.as_mut_ptr()) != 0 {
            let flags = libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE;
            libc::dlopen(library.assume_init().dli_fname, flags);
        }
    }
}

#[cfg(windows)]
fn pin(address_within: *const c_void) {
    const GET_MODULE_HANDLE_EX_FLAG_PIN: u32 = 1;
    const GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS: u32 = 4;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleExW(flags: u32, name: *const u16, module: *mut *mut c_void) -> i32;
    }
    let flags = GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS;
    // SAFETY: with these flags the name is any address in the module.
    unsafe { GetModuleHandleExW(flags, address_within.cast(), &mut std::ptr::null_mut()) };
}
