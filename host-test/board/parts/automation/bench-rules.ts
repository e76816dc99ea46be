/** The 16 rules that benchmarks and soak runs load: of every kind, and none of them moves the relay. */
const NOTIFY = [
  { type: "mqtt", topic: "bench/began" },
  { type: "delay", seconds: 1 },
  { type: "mqtt", topic: "bench/rule", text: "{power} W" },
];

const TRIGGERS = [
  { type: "threshold", entity: "power", below: 4, hysteresis: 100, for: 180, atStart: false },
  { type: "threshold", entity: "power", above: 4000, for: 10 },
  { type: "threshold", entity: "temperature", above: 80, hysteresis: 5 },
  { type: "threshold", entity: "voltage", below: 200, for: 5 },
  { type: "change", entity: "relay", to: "off" },
  { type: "change", entity: "protection" },
  { type: "button", press: "double" },
  { type: "button", press: "triple" },
  { type: "time", at: "06:30", days: ["mon", "tue", "wed", "thu", "fri"] },
  { type: "time", at: "08:00", days: ["sat", "sun"] },
  { type: "time", at: "22:30" },
  { type: "time", at: "02:30" },
  { type: "interval", seconds: 600 },
  { type: "link", link: "mqtt", state: "up" },
  { type: "link", link: "wifi", state: "down" },
  { type: "boot" },
];

export const BENCH_RULES: readonly object[] = TRIGGERS.map((when, index) => ({
  id: `bench-${index}`,
  name: `Benchmark rule number ${index}`,
  when,
  if: [{ type: "state", entity: "voltage", above: 100 }],
  then: NOTIFY,
}));
