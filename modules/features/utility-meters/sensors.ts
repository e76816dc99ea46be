/** The sensors that OBIS codes stand for. Their ids are public: add to them, never change them. */
import { frozen } from "../../core/data/frozen.js";
import { numbered, type SensorDescription } from "../../core/entities/description.js";

type Traits = Omit<SensorDescription, "id" | "name">;

/** Only while the tables below are made. */
interface Sensor {
  /** Each is `A-B:C.D.E`, or an M-Bus channel's medium such as `gas:2`. */
  readonly codes: readonly string[];
  readonly description: SensorDescription;
}

const measured = (
  unit: string | undefined,
  deviceClass: string | undefined,
  displayDecimals: number,
  threshold?: number,
): Traits => ({
  kind: "sensor",
  stateClass: "measurement",
  // An undefined property would take flash in every row.
  ...(unit && { unit }),
  ...(deviceClass && { deviceClass }),
  ...(threshold && { threshold }),
  displayDecimals,
});
const total = (unit: string, deviceClass?: string): Traits => ({
  ...measured(unit, deviceClass, 3, unit.startsWith("k") ? 0.01 : undefined),
  stateClass: "total_increasing",
});
const rare = (traits: Traits): Traits => ({ ...traits, disabledByDefault: true });
const diagnostic = (traits: Traits): Traits => ({ ...rare(traits), category: "diagnostic" });

const ENERGY = frozen(total("kWh", "energy"));
// Home Assistant before 2025.6 refuses the class reactive_energy.
const REACTIVE_ENERGY = frozen(rare(total("kvarh")));
const POWER = frozen(measured("W", "power", 0, 1));
const REACTIVE_POWER = frozen(rare(measured("var", "reactive_power", 0, 5)));
const APPARENT_POWER = frozen(rare(measured("VA", "apparent_power", 0, 5)));
const CURRENT = frozen(measured("A", "current", 2, 0.005));
const FACTOR = frozen(rare(measured(undefined, "power_factor", 3, 0.02)));
const ANGLE = frozen(rare(measured("°", undefined, 0, 2)));
const COUNT = frozen(diagnostic(measured(undefined, undefined, 0)));
/** Text has no state class. */
const TEXT: Traits = frozen({ kind: "sensor" });
const DETAIL = frozen(diagnostic(TEXT));

function sensor(codes: string, id: string, name: string, traits: Traits): Sensor {
  return { codes: codes.split(" "), description: { id, name, ...traits } };
}

/** The sum, and each tariff. */
function register(c: number, id: string, name: string, traits: Traits, tariffs: number): Sensor[] {
  return Array.from({ length: tariffs + 1 }, (_, e) =>
    e === 0
      ? sensor(`1-0:${c}.8.0`, id, name, traits)
      : sensor(`1-0:${c}.8.${e}`, `${id}_tariff${e}`, `${name} tariff ${e}`, e > 2 ? rare(traits) : traits),
  );
}

/** A phase's C is 20 more than that of the one before. */
function phases(c: number, de: string, id: string, name: string, traits: Traits): Sensor[] {
  return [1, 2, 3].map((n) => sensor(`1-0:${c + 20 * n}.${de}`, `${id}_l${n}`, `${name} L${n}`, traits));
}

function withPhases(c: number, id: string, name: string, traits: Traits, each = traits): Sensor[] {
  return [sensor(`1-0:${c}.7.0`, id, name, traits), ...phases(c, "7.0", id, name, each)];
}

export const MBUS_CHANNELS = 4;

function channel(n: number): Sensor[] {
  return [
    sensor(`gas:${n}`, "gas", "Gas", total("m³", "gas")),
    sensor(`water:${n}`, "water", "Water", total("m³", "water")),
    sensor(`heat:${n}`, "heat", "Heat", total("GJ", "energy")),
    sensor(`electricity:${n}`, "sub_energy", "Submeter energy", ENERGY),
    sensor(`0-${n}:96.1.0 0-${n}:96.1.1`, "mbus_id", "M-Bus equipment ID", DETAIL),
    sensor(`0-${n}:24.4.0`, "valve", "Valve position", COUNT),
  ].map((each) => ({ ...each, description: numbered(each.description, n - 1) }));
}

export const TARIFFS = 4;

const KNOWN: readonly Sensor[] = frozen([
  ...register(1, "energy", "Energy", ENERGY, TARIFFS),
  ...register(2, "energy_export", "Energy exported", ENERGY, TARIFFS),
  ...withPhases(16, "power", "Power", POWER),
  ...withPhases(1, "power_import", "Power imported", POWER),
  ...withPhases(2, "power_export", "Power exported", POWER),
  ...withPhases(15, "power_absolute", "Absolute power", POWER, rare(POWER)),
  ...phases(12, "7.0", "voltage", "Voltage", measured("V", "voltage", 1, 0.5)),
  ...phases(11, "7.0", "current", "Current", CURRENT),
  sensor("1-0:14.7.0", "frequency", "Frequency", measured("Hz", "frequency", 2, 0.1)),
  sensor("1-0:1.4.0", "demand", "Demand this quarter hour", POWER),
  sensor("1-0:1.6.0", "demand_peak", "Peak demand this month", POWER),
  sensor("0-0:98.1.0", "demand_peak_13_months", "Peak demand in 13 months", POWER),
  sensor("0-0:96.14.0 0-0:96.14.1", "tariff", "Tariff", rare(TEXT)),
  sensor("active_tariff", "active_tariff", "Tariff number", TEXT),
  ...Array.from({ length: MBUS_CHANNELS }, (_, index) => channel(index + 1)).flat(),

  sensor("1-0:15.8.0", "energy_absolute", "Absolute energy", rare(ENERGY)),
  ...register(3, "reactive_energy", "Reactive energy", REACTIVE_ENERGY, 2),
  ...register(4, "reactive_energy_export", "Reactive energy exported", REACTIVE_ENERGY, 2),
  ...withPhases(3, "reactive_power_import", "Reactive power imported", REACTIVE_POWER),
  ...withPhases(4, "reactive_power_export", "Reactive power exported", REACTIVE_POWER),
  ...[1, 2, 3, 4].flatMap((q) => [
    sensor(`1-0:${4 + q}.8.0`, `reactive_energy_q${q}`, `Reactive energy Q${q}`, REACTIVE_ENERGY),
    sensor(`1-0:${4 + q}.7.0`, `reactive_power_q${q}`, `Reactive power Q${q}`, REACTIVE_POWER),
  ]),
  ...withPhases(9, "apparent_power_import", "Apparent power imported", APPARENT_POWER),
  ...withPhases(10, "apparent_power_export", "Apparent power exported", APPARENT_POWER),
  ...withPhases(13, "power_factor", "Power factor", FACTOR),
  sensor("1-0:81.7.1", "voltage_angle_l2", "Voltage angle L2", ANGLE),
  sensor("1-0:81.7.2", "voltage_angle_l3", "Voltage angle L3", ANGLE),
  ...[1, 2, 3].map((n) => sensor(`1-0:81.7.${11 * n - 7}`, `phase_angle_l${n}`, `Phase angle L${n}`, ANGLE)),

  sensor("0-0:96.7.21", "failures", "Power failures", COUNT),
  sensor("0-0:96.7.9", "long_failures", "Long power failures", COUNT),
  ...phases(12, "32.0", "sags", "Voltage sags", COUNT),
  ...phases(12, "36.0", "swells", "Voltage swells", COUNT),
  ...phases(11, "4.0", "current_limit", "Current limit", diagnostic(CURRENT)),
  sensor("0-0:17.0.0", "power_limit", "Power limit", diagnostic(POWER)),
  sensor("0-0:17.0.0", "current_limit", "Current limit", diagnostic(CURRENT)),
  sensor("0-0:96.3.10", "breaker", "Breaker position", COUNT),
  sensor("1-0:99.97.0", "failure_log", "Power failure log", DETAIL),
  sensor("identification", "identification", "Identification", DETAIL),
  sensor("1-3:0.2.8 0-0:96.1.4", "p1_version", "P1 version", DETAIL),
  sensor("0-0:1.0.0 0-1:1.0.0", "timestamp", "Meter clock", DETAIL),
  sensor(
    "0-0:96.1.1 0-0:96.1.0 1-0:96.1.0 1-0:0.0.9 0-0:42.0.0 1-0:0.0.0 1-0:0.0.5",
    "equipment_id",
    "Equipment ID",
    DETAIL,
  ),
  sensor("129-129:199.130.3 1-0:96.50.1", "manufacturer", "Manufacturer", DETAIL),
  sensor("1-0:0.2.0", "meter_firmware", "Meter firmware", DETAIL),
  sensor("0-0:96.13.1", "message_short", "Short message", DETAIL),
  sensor("0-0:96.13.0", "message_long", "Long message", DETAIL),
]);

export const SENSORS: readonly SensorDescription[] = frozen(KNOWN.map(({ description }) => description));

/**
 * Places in SENSORS, by id. It also makes each id a property name while preloading: a name that is first
 * used at run time, as in the state's JSON, stays in RAM for good.
 */
export const ROWS: Readonly<Record<string, number>> = frozen(
  Object.fromEntries(SENSORS.map(({ id }, row) => [id, row])),
);

/** Other codes for the same values: Israel's tariffs, and the signed power of the first eHZ meters. */
const ALIASES: readonly (readonly [string, number])[] = frozen([
  ...[1, 2, 3].flatMap((n): [string, number][] => [
    [`1-0:1.8.1${n}`, ROWS.energy! + n],
    [`1-0:2.8.1${n}`, ROWS.energy_export! + n],
  ]),
  ["1-0:1.7.1", ROWS.power!],
]);

/** Every code, and the place in SENSORS that it stands for. */
export const CODES: readonly string[] = frozen([
  ...KNOWN.flatMap(({ codes }) => codes),
  ...ALIASES.map(([code]) => code),
]);
export const ROW_OF_CODE: readonly number[] = frozen([
  ...KNOWN.flatMap(({ codes }, row) => codes.map(() => row)),
  ...ALIASES.map(([, row]) => row),
]);

const FIRST_CHANNEL_ROW = ROWS.gas!;
const CHANNEL_ROWS = ROWS.gas2! - FIRST_CHANNEL_ROW;

/** The M-Bus channel that a row is of, or 0 for the electricity meter itself. */
export function channelOf(row: number): number {
  const channel = Math.floor((row - FIRST_CHANNEL_ROW) / CHANNEL_ROWS) + 1;
  return channel > 0 && channel <= MBUS_CHANNELS ? channel : 0;
}
