use std::ffi::CString;

use anyhow::{Context, Result};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_host::events::event_types::ParamValueEvent;
use clack_host::prelude::*;

use crate::{Host, Plugin};

/// A parameter as a host sees it.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// The number that lanes refer to it by.
    pub id: u32,
    /// Its values run from 0 to this.
    pub highest: f64,
    /// Whether hosts may automate it.
    pub is_automatable: bool,
    /// Whether the host's own bypass switch works it.
    pub is_bypass: bool,
}

pub(crate) fn list(instance: &mut PluginInstance<Host>) -> Result<Vec<Parameter>> {
    let handle = instance.plugin_handle();
    let mut buffer = ParamInfoBuffer::new();
    let extension: PluginParams = handle.get_extension().context("no parameters")?;
    let describe = |index: u32| {
        let info = extension.get_info(&handle, index, &mut buffer).context("no such parameter")?;
        Ok(Parameter {
            name: String::from_utf8_lossy(info.name).into(),
            id: info.id.get(),
            highest: info.max_value,
            is_automatable: info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
            is_bypass: info.flags.contains(ParamInfoFlags::IS_BYPASS),
        })
    };
    (0..extension.count(&handle)).map(describe).collect()
}

impl Plugin {
    /// All its parameters, in the host's order.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// The names of those that the plugin has reported edits of.
    pub fn edits(&self) -> Vec<String> {
        let edited = self.parameters.iter().filter(|it| self.edits.contains(&it.id));
        edited.map(|it| it.name.clone()).collect()
    }

    fn find(&self, name: &str) -> Result<(ClapId, f64)> {
        let found = self
            .parameters
            .iter()
            .find(|it| it.name == name)
            .with_context(|| format!("no parameter {name}"))?;
        Ok((ClapId::new(found.id), found.highest))
    }

    /// Sets a parameter from 0 to 1 at a sample of the next block. Calls must be in order of time.
    pub fn automate(&mut self, name: &str, offset: u32, normalized: f64) -> Result<()> {
        let (id, highest) = self.find(name)?;
        let value = if highest > 1.0 { (normalized * highest).round() } else { normalized };
        self.events.push(&ParamValueEvent::new(offset, id, Pckn::match_all(), value));
        Ok(())
    }

    /// Sets a parameter at the start of the next block, as if `text` were typed.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let (id, highest) = self.find(name)?;
        let handle = self.instance.plugin_handle();
        let extension: PluginParams = handle.get_extension().context("no parameters")?;
        let value = extension.text_to_value(&handle, id, &CString::new(text)?);
        self.automate(name, 0, value.with_context(|| format!("{name} cannot be {text}"))? / highest)
    }

    /// What a parameter shows at a value from 0 to 1, or else now.
    pub fn text(&mut self, name: &str, normalized: Option<f64>) -> Result<String> {
        let (id, highest) = self.find(name)?;
        let handle = self.instance.plugin_handle();
        let extension: PluginParams = handle.get_extension().context("no parameters")?;
        let value = normalized
            .map(|it| it * highest)
            .or_else(|| extension.get_value(&handle, id))
            .context("no value")?;
        Ok(String::from_utf8_lossy(extension.value_to_text(&handle, id, value, &mut [0; 128])?)
            .into())
    }
}
