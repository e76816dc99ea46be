/** What docs/reference/settings.md says beyond the firmware's own descriptions. It is not in the image. */

export interface SettingWords {
  /** `{help}` stands for the help that the firmware has for it. */
  readonly does: string;
  /** The form of a text. */
  readonly values?: string;
  /** What an empty default amounts to. */
  readonly unset?: string;
  readonly restarts?: true;
}

export interface SectionWords {
  /** With the link to its page. */
  readonly about: string;
  /** What the board must have. */
  readonly needs?: string;
  readonly settings: Readonly<Record<string, string | SettingWords>>;
}

/** The key under which a section with no fixed keys has its words. */
export const ANY_KEY = "<entity id>";

const ADDRESS = "An IPv4 address";
const BROKER = "`host`, `host:port` or a URL";
const CERTIFICATE = "One certificate, as PEM";
const HEX_KEY = "32 hex digits";
const PASSPHRASE = "8 to 63 characters, or 64 hex digits";
const TIME = "A local time";
const RATED = "0 leaves the board's rating plus 10 %, which always applies.";
const OF_OUTLET = "0 leaves the limit under Protection.";

const topic = (does: string): SettingWords => ({ does, values: "A topic" });
const bindKey = (which: string): SettingWords => ({
  does: `The bind key of the ${which} in that list, if it encrypts.`,
  values: HEX_KEY,
});

/** By section. Numbered sections that are alike go by the first. */
export const SECTION_WORDS: Readonly<Record<string, SectionWords>> = {
  device: {
    about:
      "What [the device](device.md) is called. `a1b2c3` stands for the last six digits of its MAC address.",
    settings: {
      name: { does: "Its name in the web app and in Home Assistant.", unset: "`Wattlet a1b2c3`" },
      hostname: {
        does: "Its name on your network, with `.local` after it.",
        values: "Up to 63 letters, digits and hyphens",
        unset: "`wattlet-a1b2c3`",
      },
    },
  },
  wifi: {
    about: "The [networks that it joins](network.md). A wrong fixed address does not lock you out.",
    settings: {
      ssid: "The name of your 2.4 GHz network, kept exactly as typed.",
      password: { does: "Kept exactly as typed. Empty for an open network.", values: PASSPHRASE },
      fallbackSsid: "A second network, tried when the first cannot be joined.",
      fallbackPassword: { does: "The second network's passphrase.", values: PASSPHRASE },
      ip: {
        does: "An address in place of the one that the router gives.",
        values: "`192.168.1.50` or `192.168.1.50/24`",
        unset: "From DHCP",
      },
      netmask: {
        does: "The fixed address's netmask.",
        values: "A mask, or its length from 8 to 30",
        unset: "`255.255.255.0`",
      },
      gateway: {
        does: "The router, in the same network as the fixed address.",
        values: ADDRESS,
        unset: "The network's first address",
      },
      dns: {
        does: "The name servers to use with a fixed address.",
        values: "One or two addresses",
        unset: "The gateway",
      },
    },
  },
  auth: {
    about:
      "With no password, anyone on your network can switch and change everything. See [security](security.md).",
    settings: {
      password: "Guards the web app and the HTTP API. {help}",
      accessPoint:
        "A minute into a Wi-Fi outage, the device opens its own network, locked with the password. {help}",
      hosts: "{help}",
    },
  },
  update: {
    about: "See [signed updates](signed-updates.md). Only a factory reset with the button erases these.",
    settings: {
      key: {
        does: "The device takes only firmware that is signed with this key. To change it, you must be at the device.",
        values: "A P-256 public key, as PEM, Base64 or hex",
      },
      url: {
        does: "Where the device looks for new builds. It needs the key.",
        values: "An `http://` address",
      },
    },
  },
  time: {
    about: "The [clock](network.md#the-clock), for schedules and each day's energy.",
    settings: {
      server: "Where the date comes from, every six hours. {help}",
      zone: {
        does: "Local time. In POSIX, `UTC+1` is an hour _behind_ UTC. The web app also takes a place, such as Europe/Berlin.",
        values: "POSIX, as `CET-1CEST,M3.5.0,M10.5.0/3`, or an offset, as `+01:00`",
      },
      latitude: "{help}",
      longitude: "For sunrise and sunset. {help}",
    },
  },
  names: {
    about:
      "Your own [names](device.md#names) for [entities](entities.md). The web app has no card for them: rename an outlet on Home.",
    settings: {
      [ANY_KEY]: {
        does: "Names that entity. All names together, with their ids, may have 1,500 bytes.",
        unset: "Its usual name",
      },
    },
  },
  mqtt: {
    about: "The link to Home Assistant through a broker; see [MQTT](mqtt.md).",
    settings: {
      url: { does: "Your broker. A login in the URL is moved to the next two. {help}", values: BROKER },
      username: "The login at the broker.",
      password: "That login's password.",
      ca: {
        does: "The certificate that vouches for the broker. An `mqtts://` broker needs it.",
        values: CERTIFICATE,
      },
      topic: {
        does: "What the device's topics start with. It cannot hold `+` or `#`, or start with `$`.",
        unset: "`wattlet/wattlet-` and all 12 digits of the MAC address",
      },
      discoveryPrefix: "Where Home Assistant looks for new devices. Empty turns discovery off.",
      heartbeat: "How often every value is sent, changed or not.",
    },
  },
  fanTopics: {
    about: "Topics of your own for a [fan](fans.md#plain-mqtt-topics), beside discovery.",
    needs: "a fan",
    settings: {
      speed: topic("Sends and takes the speed, from 1."),
      direction: topic("Sends and takes the direction, 0 or 1."),
      auto: topic("Sends and takes the automatic mode, 0 or 1."),
      active: topic("Sends and takes 1 for on and 0 for off."),
      openClose: topic("Any message that is not empty moves the lid."),
      voltage: topic("Sends the volts, with three decimals."),
      current: topic("Sends the amperes, with three decimals."),
      power: topic("Sends the watts, with three decimals."),
      keepalive: topic("Sends 1 every 60 s."),
      echoWindow: "Is added to the 10 s for which the device waits to hear its own message back.",
    },
  },
  http: {
    about: "For [notifications](notifications.md) to an `https://` address.",
    settings: { ca: { does: "The root CA of that server.", values: CERTIFICATE, unset: "`mqtt.ca`" } },
  },
  parking: {
    about: "The link to a [parking gateway](parking.md). It is off until the first three are set.",
    needs: "a gate",
    settings: {
      url: {
        does: "The gateway's address. Whoever can reach it can open the gate.",
        values: "`host` or `host:port`",
      },
      clientId: "As issued for the gateway. It is also the lot's `parkId`.",
      username: "As issued for the gateway.",
      lot: "The name that the gateway is told.",
      spaces: "How many vehicles the lot holds.",
      direction: "A passage takes a space at an entry, and frees one at an exit.",
      closeAfter: "From opening until it closes, once the beam is clear. {help}",
    },
  },
  esphome: {
    about:
      "The link to Home Assistant with no broker; see [ESPHome API](esphome.md). A change ends its connections.",
    settings: {
      key: {
        does: "{help} Empty turns the API off.",
        values: "32 bytes in Base64, as from `openssl rand -base64 32`",
      },
      port: "The port that the API listens on.",
      entities:
        "With `off` it carries only the proxies, and Home Assistant deletes the entities that it had from it. `auto` is `off` for a new proxy that also uses MQTT.",
      subDevices: "Each outlet is a device of its own in Home Assistant, and can stand in its own room.",
    },
  },
  ble: {
    about: "See [Bluetooth](bluetooth.md), and the [proxy](bluetooth-proxy.md).",
    settings: {
      role: {
        does: "`server`: phones connect to it. `client`: it follows other devices, and takes no connections.",
        restarts: true,
      },
      proxy: "Passes on what it hears to Home Assistant. {help}",
      bthome: "In the role `server`, advertises the readings. {help}",
      thermometers: {
        does: "In the role `client`, the thermometers to listen to.",
        values: "Up to four addresses, with commas between",
        restarts: true,
      },
      thermometerKey: bindKey("first"),
      thermometerKey2: bindKey("second"),
      thermometerKey3: bindKey("third"),
      thermometerKey4: bindKey("fourth"),
      staleAfter: "A thermometer's reading becomes unknown once it is this old.",
    },
  },
  relay: {
    about:
      "How a [relay](device.md#relay) behaves by itself. A thermostat's and a cover's have no such settings.",
    needs: "a relay",
    settings: {
      powerOn: "What the relay does after a power cut. A restart leaves it as it was.",
      autoOff: "Switches off this long after each switch-on. {help}",
    },
  },
  cover: {
    about: "A blind or shutter on two relays; see [cover](cover.md).",
    needs: "a cover",
    settings: {
      openTime: "How long a full run up takes.",
      closeTime: "How long a full run down takes.",
      pause: "Both relays are off for this long before the motor starts.",
      force: "Open and close always run for the full time. {help}",
    },
  },
  indicator: {
    about: "The light that shows [what the device is doing](device.md#status-light-and-tones).",
    needs: "a status light",
    settings: { enabled: "With `false` it stays dark. The entity `led` is the same." },
  },
  calibration: {
    about:
      "Corrects the readings of all outlets from now on. The web app works these out from a [known load](energy.md#calibration).",
    needs: "a meter chip",
    settings: {
      voltage: "Is added to the voltage, and so to power and energy.",
      current: "Is added to the current, and so to power and energy.",
      power: "Is added to the power. {help}",
      energy: "Is added to the energy. {help}",
    },
  },
  calibration1: {
    about: "Corrects one [outlet](energy.md#outlets), on top of Calibration.",
    needs: "several measured outlets",
    settings: {
      current: "Is added to its current, and so to its power and energy.",
      power: "Is added to its power. {help}",
      energy: "Is added to its energy. {help}",
    },
  },
  protection: {
    about:
      "Switches off when a limit is passed; see [protection](energy.md#protection). The limits apply to each outlet by itself. It is no substitute for a fuse.",
    needs: "a meter chip or a thermistor",
    settings: {
      maxPower: `Trips above this power. ${RATED}`,
      maxCurrent: `Trips above this current. ${RATED}`,
      maxVoltage: "Trips above this voltage. {help}",
      minVoltage: "Trips below this voltage. {help}",
      maxTemperature: "Trips when the board itself is hotter; a probe does not count. {help}",
      holdTime: "{help}",
      retries: "How often it switches on again by itself, in one series of trips.",
      retryDelay: "The time from a trip to that retry.",
    },
  },
  protection1: {
    about:
      "Limits for one [outlet](energy.md#outlets), in place of those under Protection. The board's rating always applies.",
    needs: "several measured outlets",
    settings: {
      maxPower: `Trips it above this power. ${OF_OUTLET}`,
      maxCurrent: `Trips it above this current. ${OF_OUTLET}`,
    },
  },
  protectionTotal: {
    about:
      "Limits for the sum. The [outlet](energy.md#outlets) with the largest load goes off first. If the board has a rating for the sum, that plus 10 % always applies.",
    needs: "several measured outlets",
    settings: {
      maxPower: "Trips when all together take more power. 0 leaves the rating.",
      maxCurrent: "Trips when all together take more current. 0 leaves the rating.",
    },
  },
  gate: {
    about: "A [gate or garage door](gate.md).",
    needs: "a gate",
    settings: {
      openTime: "How long the door takes to open, rounded up.",
      closeTime: "How long it takes to close, rounded up.",
    },
  },
  meter: {
    about: "How a [utility meter](meters.md) is read. Only a meter that encrypts needs any of these.",
    needs: "a utility meter reader",
    settings: {
      key: { does: "{help} Your grid operator gives it; in Austria it is the GUEK.", values: HEX_KEY },
      authKey: { does: "{help} In Austria it is the GAK.", values: HEX_KEY, unset: "Luxembourg's" },
      serverId: {
        does: "Takes only this SML meter's values. `GET /meter` shows the id as `identification`.",
        unset: "Any meter",
      },
      baud: "The line's speed. {help}",
      bits: "The line's format. `auto` finds it.",
      polarity: "Whether the line is inverted. `auto` finds out.",
      checksum: "With `false`, a wrong checksum or parity is accepted. {help}",
      requestInterval:
        "The request pin is off meanwhile. With no such pin frames are skipped, except DLMS lists with totals. {help}",
      reportInterval: "Small changes wait this long; 0 sends each. {help}",
      receiveTimeout: "A longer pause ends a frame.",
      maxFrameLength: "A longer frame, or message of several frames, counts as an error.",
    },
  },
  tariff: {
    about:
      "What the energy [costs](cost.md). A live price goes first, then a list of prices, then the rates, then the fixed price.",
    needs: "a meter or a relay",
    settings: {
      price: "The fixed price. It may be zero or negative.",
      currency: "Only a label: changing it converts nothing. {help}",
      rates: {
        does: "Prices by local time or by the meter's tariff. The first line that fits counts.",
        values: "Up to 12 lines, as `mon-fri 07:00-23:00 0.32` or `tariff 2 0.31`",
      },
      exportPrice: "What an exported kWh earns, unless its rate has a second number.",
      exportAtPrice: "An exported kWh earns what an imported one costs.",
      liveHours: "How long a price that was written to the entity `price` goes before the others.",
    },
  },
  thermostat: {
    about: "Where the [thermostat](thermostat.md) gets its temperature, and how it switches.",
    needs: "a relay that its profile gives to a thermostat",
    settings: {
      sensor: {
        does: "A thermistor, a probe or a Bluetooth thermometer. A board with no `temperature` uses `probe_temperature`.",
        values: "The id of an entity in °C",
      },
      topic: topic("Is used in place of the entity. {help} A retained message is ignored."),
      key: "Where in that JSON, such as `DS18B20-1.Temperature`. Empty finds `temperature`, `tC`, or Tasmota's only sensor.",
      hysteresis: "How far the temperature may stray to each side of the target.",
      minOnTime: "The relay stays on for at least this long.",
      minOffTime: "The relay stays off for at least this long, also after a power cut.",
      staleAfter: "With no message for this long, the relay goes off.",
    },
  },
  cheapest: {
    about:
      "Runs one load each day [when it costs least](cost.md#the-cheapest-hours), and keeps it off otherwise.",
    needs: "a relay",
    settings: {
      minutes: "How long the relay is on before each day's deadline. 0 ends the plan.",
      deadline: { does: "When the day's running must be over.", values: TIME },
      earliest: { does: "It starts no sooner.", values: TIME, unset: "From the deadline before" },
      unbroken: "For an appliance that must not be interrupted.",
      relay: "The number of the relay that it switches.",
    },
  },
  input: {
    about: "A [wall switch or contact](inputs.md). A board's profile may start it in another mode.",
    needs: "an input",
    settings: { mode: "How the switch works its relay." },
  },
  touch: {
    about: "A key of a [touch panel](inputs.md).",
    needs: "a touch panel",
    settings: { mode: "Whether a touch works the key's relay." },
  },
  button: {
    about:
      "The [button](device.md#button). Whatever is set, this resets the device: within a minute of power-on, tap five times, then hold for 3 s.",
    needs: "a button",
    settings: {
      locked: "It neither switches nor resets. A press is still reported, and still allows an update.",
      toggle:
        "`single` waits 300 ms for a second press. `instant` switches on each press. `never` only reports.",
      resetHold: { does: "How long to hold it for a factory reset.", values: "3 to 120 s, or 0 for never" },
    },
  },
  alarmRecords: {
    about: "[Alarms and readings](alarm-records.md) on MQTT, in the format of Tuya's cloud.",
    settings: {
      enabled: "{help} Turning it off discards what is unsent, and forgets the alarms that are still raised.",
      interval: "The time between readings. {help}",
      readings: {
        does: "Which entities are sent.",
        values: "Up to 8 ids, with commas between",
        unset: "The first 8 sensors with a unit, without diagnostics",
      },
    },
  },
  threshold1: {
    about:
      "Raises an [alarm record](alarm-records.md), and switches nothing. It shows once `alarmRecords.enabled` is on.",
    settings: {
      entity: {
        does: "What is watched. An id that the device lacks is logged.",
        values: "An id, or one value of an entity, such as `climate.current`",
      },
      when: "`above` or `below` the limit, or when it `is` in the state.",
      limit: "In the entity's unit. On counts as 1, and off as 0.",
      state: { does: "The value that `is` looks for.", values: "`on`, `off`, a number or an option" },
      hysteresis: "How far back past the limit the value must go to resolve the alarm.",
      hold: "How long the value must stay there, to raise and to resolve.",
      type: "Only a label in the record.",
      text: { does: "The alarm's text.", unset: "The condition" },
    },
  },
  portal: {
    about: "The device's [own network](network.md#the-devices-own-network), which it opens for setup.",
    settings: {
      address: { does: "The device's address on that network. {help}", values: `${ADDRESS} that ends in .1` },
    },
  },
};
