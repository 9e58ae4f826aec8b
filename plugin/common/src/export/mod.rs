//! A library's entry points. They stand between the host and the framework's wrappers, which keep
//! the host to themselves and get a few VST3 calls wrong.

pub mod clap;
pub mod vst3;
mod vst3_automation;
mod vst3_instance;
#[cfg(target_os = "linux")]
mod vst3_view;

/// In samples, for both formats. Resting EMG is quiet, and no host may put the plugins to sleep for
/// that. The framework reports none until a block has been processed.
const ENDLESS_TAIL: u32 = u32::MAX;

/// Makes a library a CLAP and a VST3 plugin. A library can hold only one.
#[macro_export]
macro_rules! export {
    ($plugin:ty) => {
        // A block, since only hosts look for these names.
        const _: () = {
            use std::ffi::c_void;

            use $crate::export::{clap, vst3};

            #[unsafe(export_name = "clap_entry")]
            static CLAP_ENTRY: clap::Entry = clap::entry::<$plugin>();

            #[unsafe(export_name = "GetPluginFactory")]
            extern "system" fn vst3_factory() -> *mut c_void {
                vst3::factory::<$plugin>()
            }

            // What VST3 passes to these differs by system, and is of no use here.
            #[cfg_attr(target_os = "linux", unsafe(export_name = "ModuleEntry"))]
            #[cfg_attr(target_os = "macos", unsafe(export_name = "bundleEntry"))]
            #[cfg_attr(windows, unsafe(export_name = "InitDll"))]
            extern "system" fn vst3_loaded() -> bool {
                true
            }

            #[cfg_attr(target_os = "linux", unsafe(export_name = "ModuleExit"))]
            #[cfg_attr(target_os = "macos", unsafe(export_name = "bundleExit"))]
            #[cfg_attr(windows, unsafe(export_name = "ExitDll"))]
            extern "system" fn vst3_unloaded() -> bool {
                true
            }
        };
    };
}
