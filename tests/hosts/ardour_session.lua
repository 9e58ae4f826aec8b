-- Makes a session in which the generator, with a ramp from 140 to 40 Hz, feeds the analyzer.
local folder, seconds = arg[1], tonumber(arg[2])
AudioEngine:set_backend("None (Dummy)", "", "")
local session = create_session(folder, "ramp", 48000)
local track = session:new_audio_track(2, 2, nil, 1, "EMG", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()

local function add(name, index)
  local plugin = ARDOUR.LuaAPI.new_plugin(session, name, ARDOUR.PluginType.VST3, "")
  assert(not plugin:isnil(), name .. " was not found")
  track:add_processor_by_index(plugin, index, nil, true)
  return plugin
end

local function parameter(plugin, name)
  local inner = plugin:to_insert():plugin(0)
  for index = 0, inner:parameter_count() - 1 do
    if inner:parameter_label(index) == name then return index end
  end
  error("no parameter " .. name)
end

local generator = add("Myobench Generator", 0)
local lane, control = ARDOUR.LuaAPI.plugin_automation(generator, parameter(generator, "Median Frequency"))
lane:add(Temporal.timepos_t(0), 140, false, false)
lane:add(Temporal.timepos_t(seconds * 48000), 40, false, false)
generator:to_automatable():automation_control(Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, parameter(generator, "Median Frequency")), false):set_automation_state(ARDOUR.AutoState.Play)

local analyzer = add("Myobench Analyzer", 1)
ARDOUR.LuaAPI.set_processor_param(analyzer, parameter(analyzer, "Log"), 2)
sleep(1)
session:save_state("")
close_session()
