//! The state in the form that a plugin gives to its host, so that the same repairs apply.

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamPtr, Params, PluginState};

use crate::parameters::Parameters;

pub fn of(parameters: &Parameters) -> PluginState {
    let value_of = |(id, parameter, _): (String, ParamPtr, String)| {
        // SAFETY: the pointer is into `parameters`, which is borrowed throughout.
        let plain = unsafe { parameter.unmodulated_plain_value() };
        let value = match parameter {
            ParamPtr::FloatParam(_) => ParamValue::F32(plain),
            ParamPtr::BoolParam(_) => ParamValue::Bool(plain > 0.5),
            _ => ParamValue::I32(plain as i32),
        };
        (id, value)
    };
    PluginState {
        version: env!("CARGO_PKG_VERSION").into(),
        params: parameters.param_map().into_iter().map(value_of).collect(),
        fields: parameters.serialize_fields(),
    }
}

pub fn restore(mut state: PluginState, parameters: &Parameters) {
    crate::repair(&mut state, parameters.edition);
    for (id, parameter, _) in parameters.param_map() {
        let plain = match state.params.get(&id) {
            Some(&ParamValue::F32(value)) => value,
            Some(&ParamValue::I32(value)) => value as f32,
            Some(&ParamValue::Bool(value)) => value.into(),
            _ => continue,
        };
        // SAFETY: as above.
        unsafe { parameter._internal_set_normalized_value(parameter.preview_normalized(plain)) };
    }
    parameters.deserialize_fields(&state.fields);
}
