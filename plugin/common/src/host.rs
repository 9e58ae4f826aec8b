use std::cell::RefCell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::host::clap_host;
use nice_plug::prelude::{AsyncExecutor, Params, Plugin};
use nice_plug::wrapper::vst3::vst3::ComPtr;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{IComponentHandler2, IComponentHandler2Trait};

/// The framework's background thread has only brief tasks.
const LONGEST_BACKGROUND_WAIT: Duration = Duration::from_secs(5);

/// The plugins' only background task. It does nothing, and when it is dropped all tasks before it
/// are done.
pub type Milestone = mpsc::Sender<()>;

thread_local! {
    /// The framework makes a plugin with `Default`, so nothing can be handed to it.
    static OF_NEW_PLUGIN: RefCell<Option<Host>> = const { RefCell::new(None) };
}

/// What one plugin needs of its host, and the framework does not offer.
#[derive(Clone, Default)]
pub struct Host(Arc<Mutex<Connection>>);

#[derive(Default)]
pub(crate) struct Connection {
    /// Only VST3 hosts are asked for it.
    pub name: String,
    pub project: Option<Project>,
    pub parameters: Option<Arc<dyn Params>>,
    run_in_background: Option<Box<dyn Fn(Milestone) + Send>>,
}

/// The way to tell a host that its project has changed.
#[derive(Clone)]
pub(crate) enum Project {
    Clap(&'static clap_host),
    Vst3(ComPtr<IComponentHandler2>),
}

impl Host {
    /// The host of the plugin that [`crate::export`] is making on this thread. At any other time
    /// it is one that hears nothing.
    pub fn of_new_plugin() -> Self {
        OF_NEW_PLUGIN.with_borrow(Clone::clone).unwrap_or_default()
    }

    /// Every plugin calls this when it is asked for its editor.
    pub fn introduce<P: Plugin<BackgroundTask = Milestone>>(plugin: &P, tasks: AsyncExecutor<P>) {
        let host = Self::of_new_plugin();
        let mut connection = host.connection();
        connection.parameters = Some(plugin.params());
        connection.run_in_background = Some(Box::new(move |task| tasks.execute_background(task)));
    }

    /// Returns when the framework's background thread has done all that it was given so far.
    pub(crate) fn wait_for_background(&self) {
        let (milestone, passed) = mpsc::channel();
        self.connection().run_in_background.iter().for_each(|run| run(milestone.clone()));
        drop(milestone);
        _ = passed.recv_timeout(LONGEST_BACKGROUND_WAIT);
    }

    pub(crate) fn make_plugin<T>(&self, make: impl FnOnce() -> T) -> T {
        OF_NEW_PLUGIN.set(Some(self.clone()));
        let plugin = make();
        OF_NEW_PLUGIN.set(None);
        plugin
    }

    pub(crate) fn connection(&self) -> MutexGuard<'_, Connection> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether it is Ardour, or Mixbus, which is built on it.
    pub fn is_ardour(&self) -> bool {
        let name = &self.connection().name;
        name.starts_with("Ardour") || name.starts_with("Mixbus")
    }

    /// Makes the host ask to save before it closes the project.
    ///
    /// # Safety
    /// Only on the host's main thread, and while the plugin exists.
    pub unsafe fn mark_project_changed(&self) {
        // The host may call back, so the lock is let go first.
        let project = self.connection().project.clone();
        // SAFETY (of each block): the host outlives the plugin, and this is its main thread.
        match project {
            Some(Project::Vst3(handler)) => _ = unsafe { handler.setDirty(1) },
            Some(Project::Clap(host)) => unsafe {
                let Some(get_extension) = host.get_extension else { return };
                let state = get_extension(host, CLAP_EXT_STATE.as_ptr()).cast::<clap_host_state>();
                if let Some(mark_dirty) = state.as_ref().and_then(|state| state.mark_dirty) {
                    mark_dirty(host);
                }
            },
            None => {}
        }
    }
}
