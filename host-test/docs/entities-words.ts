/** What docs/reference/entities.md says of each entity. Numbered ones go by their id without the number. */

export interface EntityWords {
  readonly does: string;
  /** Who has it, where that goes by a setting or a mapping, so that the built-in boards cannot tell. */
  readonly on: string;
}

export interface Group {
  readonly heading: string;
  readonly about: string;
  readonly entities: Readonly<Record<string, string | EntityWords>>;
}

const ON_KEYPAD = "A Maxxfan on its keypad, with a meter";

const trim = (what: string): string => `The setting \`calibration.${what}\`.`;
const server = (does: string): EntityWords => ({ does, on: "All, with `ble.role` at `server`" });
const consumable = (id: string, name: string): Record<string, string> => ({
  [`${id}_life`]: `The time left for the ${name}.`,
  [`reset_${id}_life`]: `Press it for a new ${name}.`,
});

export const GROUPS: readonly Group[] = [
  {
    heading: "Switching",
    about: "See [the device](device.md) and [wall switches](inputs.md).",
    entities: {
      relay: "Switches the outlet on and off. A thermostat's relay can only be read.",
      countdown: "Switches on, and off after this time. It shows the time left, and 0 cancels it.",
      power_on: "The setting `relay.powerOn`: what the relay does after a power cut.",
      auto_off: "The setting `relay.autoOff`. 0 is never.",
      button: "A press of the device's button.",
      input: "On while the wall switch or the contact is on.",
      input_press: { does: "A press of the wall switch.", on: "An input in the mode `button` or `detached`" },
      touch: "A touch of a key.",
    },
  },
  {
    heading: "Power and energy",
    about:
      "See [energy](energy.md) and [cost](cost.md). A utility meter has [sensors of its own](#utility-meters).",
    entities: {
      voltage:
        "The supply's voltage. Only a board whose outlets can be on different phases has one for each.",
      current: "What this outlet draws now.",
      power: "What this outlet takes now. On a meter that counts export, export is negative.",
      energy: "All that this outlet has ever used. This is the one for Home Assistant's Energy dashboard.",
      energy_export: "All that this outlet has ever fed back.",
      energy_today: "Used since local midnight, by all outlets together.",
      energy_yesterday: "Used yesterday, by all outlets together.",
      energy_month: "Used since the first of the month, by all outlets together.",
      frequency: "The mains frequency.",
      apparent_power: "Voltage times current.",
      reactive_power: "The power that swings back and forth, and does no work.",
      power_factor: "Power divided by apparent power.",
      phase_angle: "The angle between voltage and current.",
      price: "What a kWh costs now. Set it to pass on a live price.",
      cost_today: "The cost since local midnight, of all outlets together, in `tariff.currency`.",
      cost_month: "The same since the first of the month.",
      cost_total: "The same since the first price. This is the one for the Energy dashboard.",
    },
  },
  {
    heading: "Protection and calibration",
    about: "See [protection](energy.md#protection) and [calibration](energy.md#calibration).",
    entities: {
      protection:
        "`ok`, or why this outlet has tripped. The causes with `total_` are for the sum of several outlets.",
      protection_total: "`ok`, or the limit that the sum has passed.",
      reset_protection: "Clears a trip, so that the outlet can be switched on again.",
      alarm: "Fires when a trip or a gate's alarm begins, and when it ends.",
      set_energy: "Sets `energy` to this figure. Home Assistant books the jump as use.",
      set_energy_export: "Sets `energy_export` to this figure.",
      voltage_calibration: trim("voltage"),
      current_calibration: trim("current"),
      power_calibration: trim("power"),
      energy_calibration: trim("energy"),
      reset_calibration: "Puts every calibration back to 0, each outlet's too.",
    },
  },
  {
    heading: "Temperature",
    about: "See [probes](probes.md), the [thermostat](thermostat.md) and [Bluetooth](bluetooth.md).",
    entities: {
      temperature: "On a plug, the temperature inside its case. On a thermostat, its thermistor's.",
      external_temperature: "What the meter chip reads on its input for a thermistor.",
      probe_temperature: "A probe's temperature.",
      probe_humidity: "A probe's relative humidity, if it measures that.",
      ble_temperature: "A Bluetooth thermometer's temperature.",
      ble_humidity: "A Bluetooth thermometer's relative humidity.",
      climate: "Its mode, target, present temperature and action. Set `climate.mode` or `climate.target`.",
    },
  },
  {
    heading: "Covers and gates",
    about: "See [covers](cover.md), [gates](gate.md) and the [parking gateway](parking.md).",
    entities: {
      cover:
        "Its position, from 0 (closed) to 100, and its movement. It takes a position, `open`, `close`, `stop` or `toggle`.",
      obstruction: "On while the safety beam is blocked.",
      mark_closed: { does: "Tells the device that the door is closed.", on: "A gate with no contact there" },
      mark_open: { does: "Tells the device that the door is open.", on: "A gate with no contact there" },
      plate: "Your plate reader writes here. The gate opens if the plate is allowed.",
      passage: "What became of a plate that was read.",
      free_spaces: "The spaces left, counted from this gate's passages.",
    },
  },
  {
    heading: "Fans",
    about: "See [fans](fans.md). Home Assistant shows the first six as one fan.",
    entities: {
      active: "Switches the fan on and off.",
      speed: "Its speed, up to the number that the fan has. It is kept while the fan is off.",
      level: "The same, with 0 for off.",
      direction: { does: "0 is forward, and 1 is reverse.", on: "A fan that can reverse" },
      auto_hold: { does: "The fan's own automatic mode.", on: "A Maxxfan, a Tuya fan that maps it" },
      oscillation: "Swings the fan from side to side.",
      auto_temperature: "The temperature that the automatic mode holds.",
      openclose: "Opens the lid if it is closed, and closes it if it is open.",
      rpm: "How fast the fan really turns.",
      calibrate: {
        does: "Runs through the speeds, and learns their currents.",
        on: ON_KEYPAD,
      },
      is_calibrating: { does: "On during that run.", on: ON_KEYPAD },
      has_calibration: { does: "On once the currents are known.", on: ON_KEYPAD },
    },
  },
  {
    heading: "Tuya products",
    about:
      "The profile of a [product with a Tuya MCU](tuya.md) names its own entities. These are the built-in profiles'.",
    entities: {
      mcu: "On while the product's own controller answers.",
      lamp: "The fan's light, with its brightness.",
      light: "That light's switch alone.",
      brightness: "That light's brightness alone.",
      mode: "How the fan varies its speed.",
      eco: "The thermostat's saving mode.",
      child_lock: "Locks the thermostat's keys.",
      floor_temperature: "What the floor sensor reads.",
    },
  },
  {
    heading: "Robot vacuums",
    about: "See [robot vacuums](vacuum.md). Only a build `--with vacuum` has them.",
    entities: {
      vacuum: "What the robot is doing, and its battery. It takes these commands.",
      vacuum_start: "Starts cleaning, or carries on after a pause.",
      vacuum_pause: "Pauses it.",
      vacuum_stop: "Stops it.",
      vacuum_return: "Sends it to its dock.",
      vacuum_locate: "Has it make a sound.",
      vacuum_error: "`none`, or the robot's present faults.",
      battery: "The charge left.",
      suction: "How hard it sucks.",
      clean_zones: "Cleans the zones that are set.",
      clean_spots: "Cleans the spots that are set.",
      clean_time: "How long the present run has taken.",
      clean_area: "What the present run has covered.",
      ...consumable("filter", "filter"),
      ...consumable("edge_brush", "edge brush"),
      ...consumable("roll_brush", "roller brush"),
      ...consumable("mop", "mop"),
      frame: "The robot's latest raw frame, in hex. Set it to send one.",
    },
  },
  {
    heading: "The device itself",
    about:
      "See [the device](device.md), [signed updates](signed-updates.md) and [notifications](notifications.md).",
    entities: {
      fault: "On while something is wrong. The web app and `GET /info` say what.",
      safe_mode: "On while the device runs with parts left out, after repeated crashes.",
      restart: "Restarts the device. Its relays stay as they are.",
      reset_reason: "Why it last started, such as `power-on`.",
      uptime: "The time since then.",
      signal: "The strength of the Wi-Fi signal.",
      free_memory: "The system's free memory.",
      led: "The setting `indicator.enabled`. Off keeps the light dark.",
      last_update: "How the last update went: `never`, `on trial`, `confirmed` or `rolled back`.",
      update: "The running and the latest version. It takes `check` and `install`.",
      rule_event: "Fired by a rule, with the name that the rule gives.",
      ble_connected: server("On while a phone is connected."),
      ble_pair: server("Lets a phone pair for two minutes."),
      ble_forget: server("Forgets all paired phones."),
    },
  },
];

/** Those of phases, tariffs, quadrants and M-Bus channels go by their id without that ending. */
export const UTILITY_WORDS: Readonly<Record<string, string>> = {
  energy:
    "All that was taken from the grid: the sum of the tariffs. This is the one for the Energy dashboard.",
  energy_export: "All that was fed into the grid: the sum of the tariffs.",
  power: "Import less export, so export is negative.",
  power_import: "What is taken from the grid now.",
  power_export: "What is fed into the grid now, as a positive figure.",
  power_absolute: "The power in either direction, as a positive figure.",
  voltage: "Each phase's voltage.",
  current: "Each phase's current.",
  frequency: "The mains frequency.",
  demand: "The mean power so far in this quarter of an hour, in Belgium.",
  demand_peak: "The month's highest such mean.",
  demand_peak_13_months: "The highest of those monthly peaks.",
  active_tariff: "The tariff that counts now, as `1`.",
  tariff: "The same as the meter writes it, as `0001`.",
  gas: "The total of a gas meter that is linked to the meter.",
  gas_today: "Gas used since local midnight.",
  water: "The total of a linked water meter.",
  heat: "The total of a linked heat meter.",
  sub_energy: "The total of a linked electricity meter.",
  mbus_id: "A linked meter's serial number.",
  valve: "The position of a linked meter's valve.",
  energy_absolute: "The energy in both directions, added up.",
  reactive_energy: "The total of reactive energy taken.",
  reactive_energy_export: "The total of reactive energy fed in.",
  reactive_power_import: "Reactive power taken now.",
  reactive_power_export: "Reactive power fed in now.",
  reactive_power: "Reactive power in each quadrant.",
  apparent_power_import: "Apparent power taken now.",
  apparent_power_export: "Apparent power fed in now.",
  power_factor: "Power divided by apparent power.",
  voltage_angle: "The angle of that phase's voltage to L1's.",
  phase_angle: "The angle between a phase's voltage and its current.",
  failures: "How many power failures the meter has counted.",
  long_failures: "How many of them were long.",
  failure_log: "The meter's list of long failures.",
  sags: "How often the voltage was too low.",
  swells: "How often the voltage was too high.",
  current_limit: "The current that the grid operator allows.",
  power_limit: "The power that the grid operator allows.",
  breaker: "The position of the meter's own breaker.",
  identification: "What the meter calls itself.",
  p1_version: "The version of the P1 standard that it follows.",
  timestamp: "The time by the meter's clock.",
  equipment_id: "The meter's serial number.",
  manufacturer: "The meter's maker.",
  meter_firmware: "The version of the meter's firmware.",
  message_short: "A code from the grid operator.",
  message_long: "A text from the grid operator.",
  forget_sensors: "Restarts the device without the sensors that the meter no longer sends.",
};
