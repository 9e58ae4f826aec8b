//! The CLAP entry, and its factory of one plugin.

use std::ffi::{CStr, c_char, c_void};
use std::marker::PhantomData;
use std::ptr;
use std::sync::{Arc, OnceLock};

pub use clap_sys::entry::clap_plugin_entry as Entry;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::prelude::ClapPlugin;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};
use nice_plug::wrapper::setup_logger;

use super::ENDLESS_TAIL;
use crate::host::{Host, Project};

/// What a host looks for in the library.
pub const fn entry<P: ClapPlugin>() -> Entry {
    Entry {
        clap_version: CLAP_VERSION,
        init: Some(Factory::<P>::loaded),
        deinit: Some(Factory::<P>::unloaded),
        get_factory: Some(Factory::<P>::find),
    }
}

struct Factory<P>(PhantomData<P>);

impl<P: ClapPlugin> Factory<P> {
    const METHODS: &clap_plugin_factory = &clap_plugin_factory {
        get_plugin_count: Some(Self::count),
        get_plugin_descriptor: Some(Self::describe),
        create_plugin: Some(Self::create),
    };

    fn descriptor() -> &'static PluginDescriptor {
        static OF_THE_ONLY_PLUGIN: OnceLock<PluginDescriptor> = OnceLock::new();
        OF_THE_ONLY_PLUGIN.get_or_init(PluginDescriptor::for_plugin::<P>)
    }

    extern "C" fn loaded(_: *const c_char) -> bool {
        setup_logger::<P>();
        true
    }

    extern "C" fn unloaded() {}

    unsafe extern "C" fn find(id: *const c_char) -> *const c_void {
        // SAFETY: the host passes a string.
        let is_wanted = unsafe { is_text(id, CLAP_PLUGIN_FACTORY_ID) };
        if is_wanted { ptr::from_ref(Self::METHODS).cast() } else { ptr::null() }
    }

    extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
        1
    }

    extern "C" fn describe(
        _: *const clap_plugin_factory,
        index: u32,
    ) -> *const clap_plugin_descriptor {
        if index == 0 { Self::descriptor().clap_plugin_descriptor() } else { ptr::null() }
    }

    unsafe extern "C" fn create(
        _: *const clap_plugin_factory,
        clap_host: *const clap_host,
        id: *const c_char,
    ) -> *const clap_plugin {
        // SAFETY (of each block): the host passes a string, and itself, which outlives the plugin.
        if clap_host.is_null() || !unsafe { is_text(id, Self::descriptor().clap_id()) } {
            return ptr::null();
        }
        let host = Host::default();
        host.connection().project = Some(Project::Clap(unsafe { &*clap_host }));
        let wrapper = host.make_plugin(|| unsafe { Wrapper::<P>::new(clap_host) });
        let plugin = wrapper.clap_plugin.as_ptr();
        // SAFETY: no one else has the plugin yet.
        if let Some(wrappers_own) = unsafe { (*plugin).get_extension.replace(get_extension) } {
            WRAPPERS_EXTENSIONS.get_or_init(|| wrappers_own);
        }
        // The wrapper takes this reference back when the host destroys it.
        _ = Arc::into_raw(wrapper);
        plugin
    }
}

type GetExtension = unsafe extern "C" fn(*const clap_plugin, *const c_char) -> *const c_void;

static WRAPPERS_EXTENSIONS: OnceLock<GetExtension> = OnceLock::new();

/// The wrapper's extensions, with a tail of our own.
unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    extern "C" fn endless(_: *const clap_plugin) -> u32 {
        ENDLESS_TAIL
    }
    static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(endless) };
    // SAFETY (of each block): the host passes its plugin, and a string.
    if unsafe { is_text(id, CLAP_EXT_TAIL) } {
        return ptr::from_ref(&TAIL).cast();
    }
    WRAPPERS_EXTENSIONS.get().map_or(ptr::null(), |get| unsafe { get(plugin, id) })
}

/// # Safety
/// `text` is null, or a C string.
unsafe fn is_text(text: *const c_char, wanted: &CStr) -> bool {
    !text.is_null() && unsafe { CStr::from_ptr(text) } == wanted
}
