use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;

/// Gives every parameter a value within its range. The framework would load any number unchecked,
/// and would leave a parameter that the state lacks as it happened to be.
pub fn repair_state(state: &mut PluginState, defaults: &impl Params) {
    for (id, parameter, _) in defaults.param_map() {
        // SAFETY: the pointers are into `defaults`, which is borrowed throughout.
        let [lowest, highest, default] = unsafe {
            [
                parameter.preview_plain(0.0),
                parameter.preview_plain(1.0),
                parameter.default_plain_value(),
            ]
        };
        // A step of a tenth makes the ends of a range miss by a rounding error.
        let slack = 1e-6 * (highest - lowest);
        let is_in_range = |value: f32| (lowest - slack..=highest + slack).contains(&value);
        let repaired = match (parameter, state.params.get(&id)) {
            (ParamPtr::FloatParam(_), Some(&ParamValue::F32(value))) if is_in_range(value) => {
                continue;
            }
            (ParamPtr::FloatParam(_), _) => ParamValue::F32(default),
            (ParamPtr::BoolParam(_), Some(ParamValue::Bool(_))) => continue,
            (ParamPtr::BoolParam(_), _) => ParamValue::Bool(default > 0.5),
            (_, Some(&ParamValue::I32(value))) if is_in_range(value as f32) => continue,
            _ => ParamValue::I32(default as i32),
        };
        state.params.insert(id, repaired);
    }
}
