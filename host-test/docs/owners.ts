/** Says in a few words which boards have an entity. */
import { outletsOf } from "../../modules/features/shared/outlets.js";
import type { Profile } from "../../modules/profiles/profile.js";
import { code, distinct } from "./markdown.js";

type Kind = readonly [words: string, fits: (profile: Profile) => unknown];

/** With more, a relay has fewer entities. */
const FEW_RELAYS = 8;

const hasOwnRelays = ({ relays, cover, gate }: Profile): boolean => relays.length > 0 && !cover && !gate;
const hasFreeRelays = (profile: Profile): boolean => hasOwnRelays(profile) && !profile.thermostat;

const KINDS: readonly Kind[] = [
  ["all", () => true],
  ["a relay", hasOwnRelays],
  [`up to ${FEW_RELAYS} relays`, (profile) => hasFreeRelays(profile) && profile.relays.length <= FEW_RELAYS],
  ["a button", ({ buttons }) => buttons.length],
  ["an input", ({ inputs }) => inputs?.length],
  ["a touch panel", ({ touch }) => touch],
  ["a status light", ({ indicator }) => indicator],
  ["a meter chip", ({ meter }) => meter],
  ["a utility meter", ({ utility }) => utility],
  ["a thermistor", ({ ntc }) => ntc],
  ["a probe", ({ probes }) => probes?.length],
  ["a fan", ({ fan, tuya }) => fan ?? tuya?.fan],
  ["a thermostat", ({ thermostat, tuya }) => thermostat ?? tuya?.climate],
  ["a cover", ({ cover }) => cover],
  ["a gate", ({ gate }) => gate],
  ["a Tuya MCU", ({ tuya }) => tuya],
  ["a robot vacuum", ({ vacuum }) => vacuum],
];

/** One of these is given only if it is the whole answer, since the boards that fit it may share something else too. */
const NARROW_KINDS: readonly Kind[] = [
  ["a Maxxfan", ({ fan }) => fan?.driver.startsWith("maxxfan")],
  ["a gate with a beam", ({ gate }) => gate?.inputs?.some(({ role }) => role === "beam")],
  ["a meter that counts export", ({ meter }) => meter && "bidirectional" in meter && meter.bidirectional],
  [
    "a meter with more channels than relays",
    ({ meter, relays }) => outletsOf(meter) > Math.max(1, relays.length),
  ],
  [
    "a relay, with a meter chip or a thermistor",
    (profile) => hasOwnRelays(profile) && (profile.meter ?? profile.ntc),
  ],
];

/** The fewest kinds that take in all of `owners` and no other board. A board of no such kind is named. */
export function describeOwners(owners: readonly Profile[], all: readonly Profile[]): string {
  const chips = distinct(all.flatMap(({ meter }) => meter?.chip ?? [])).sort();
  const kinds = [
    ...KINDS,
    ...NARROW_KINDS.filter(([, fits]) => owners.every(fits)),
    ...chips.map((chip): Kind => [chip.toUpperCase(), ({ meter }) => meter?.chip === chip]),
    ...owners.map((owner): Kind => [code(owner.id), (profile) => profile === owner]),
  ].filter(([, fits]) => all.every((profile) => !fits(profile) || owners.includes(profile)));
  const chosen = new Set<Kind>();
  for (let left = owners; left.length > 0;) {
    const count = ([, fits]: Kind): number => left.filter(fits).length;
    const best = kinds.reduce((most, kind) => (count(kind) > count(most) ? kind : most));
    chosen.add(best);
    left = left.filter((profile) => !best[1](profile));
  }
  const text = kinds.flatMap((kind) => (chosen.has(kind) ? kind[0] : [])).join(", ");
  return text[0]!.toUpperCase() + text.slice(1);
}
