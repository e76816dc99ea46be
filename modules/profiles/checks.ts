/** The checks of a profile that no single part can make. */
import { Refusal } from "../core/data/errors.js";
import type { Chip } from "../platform/platform.js";
import { checkPins, chipName } from "./pins.js";
import type { Profile, ProfilePiece } from "./profile.js";

export function checkChip(profile: Profile, chip: Chip | undefined): void {
  if (chip && profile.chip && chip !== profile.chip)
    throw new Refusal(
      `profile.chip: it is for an ${chipName(profile.chip)}, and this is an ${chipName(chip)}`,
    );
  checkPins(profile, chip ?? profile.chip);
}

export function checkClaims(profile: Profile, parts: readonly ProfilePiece[]): void {
  const takers: Record<string, string> = {};
  for (const { claims } of parts)
    for (const [resource, key] of Object.entries(claims?.(profile) ?? {})) {
      if (!key) continue;
      if (takers[resource])
        throw new Refusal(
          `profile.${key}: it needs the only ${resource}, which profile.${takers[resource]} takes`,
        );
      takers[resource] = key;
    }
}
