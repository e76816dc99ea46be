import type { Crypto, ImageWriter, Update } from "../../../modules/platform/platform.js";
import type { Boot } from "../boot.js";
import type { Storage } from "../storage.js";
import { AppSlot, IMAGE_MAGIC, type Program } from "./app-slot.js";
import { ABORTED, NEW, Otadata, PENDING_VERIFY, slotOf, VALID, type Selection } from "./otadata.js";
import { BLOCK, type Disk } from "./partition.js";

/** The two firmware slots: the bootloader's choice between them, and what ESP-IDF and wattlet-update.c do to them. */
export class Slots {
  running = 0;
  program: Program = "main";
  /** False for a bootloader like Tasmota's, which neither rolls back nor checks an image. */
  carefulBootloader = true;
  readonly slots: readonly AppSlot[];
  readonly #otadata: Otadata;
  readonly #storage: Storage;
  readonly #crypto: Crypto;
  /** The running image's entry, while it is on trial. */
  #withdrawn: Selection | undefined;

  constructor(storage: Storage, disk: Disk | undefined, crypto: Crypto) {
    const sizes = ["ota_0", "ota_1"].map((label) => storage.sizeOf(label));
    const flashed: Program[] = sizes[0] === sizes[1] ? ["main"] : ["recovery", "main"];
    this.#storage = storage;
    this.#crypto = crypto;
    this.#otadata = new Otadata(storage);
    this.slots = sizes.map((size, slot) => new AppSlot(`ota_${slot}`, size, flashed[slot], disk));
    if (storage.freshlyFlashed)
      this.#otadata.write(undefined, { block: 0, sequence: flashed.indexOf("main") + 1, state: VALID });
  }

  /** All that comes before the firmware's first line. The power may fail in it. */
  boot(boot: Boot): void {
    const otadata = this.#otadata;
    const careful = this.carefulBootloader;
    for (const entry of otadata.written)
      if (careful && entry.state === PENDING_VERIFY) otadata.write(boot, { ...entry, state: ABORTED });
    const chosen = otadata.active;
    if (careful && chosen?.state === NEW) otadata.write(boot, { ...chosen, state: PENDING_VERIFY });
    const first = chosen ? slotOf(chosen) : 0;
    const programs = this.slots.map((slot) => slot.program(this.#crypto));
    this.running = careful && !programs[first] ? 1 - first : first;
    const program = programs[this.running];
    if (!program) throw new Error("the bootloader found no image: a brick");
    this.program = program;
    if (otadata.written.length === 0)
      otadata.write(boot, { block: 0, sequence: this.running + 1, state: VALID });

    const own = otadata.active;
    this.#withdrawn = own && own.state !== VALID && slotOf(own) === this.running ? own : undefined;
    if (this.#withdrawn) otadata.erase(boot, this.#withdrawn.block);
  }

  updateFor(boot: Boot): Update {
    const { running } = this;
    const spare = this.slots[1 - running]!;
    const spareIsWhole = (): boolean => spare.program(this.#crypto) !== undefined;
    const selectSpare = (): void => {
      if (!boot.alive) return;
      if (!spareIsWhole()) throw new Error("cannot select the spare slot");
      this.#otadata.select(boot, 1 - running);
    };
    return {
      slotBytes: (slot) => (slot === "spare" ? spare : this.slots[running]!).size,
      runningSlot: () => running,
      spareIsWhole,
      selectSpare,
      onTrial: () => this.#withdrawn !== undefined,
      confirm: () => {
        if (!this.#withdrawn || !boot.alive) return;
        this.#otadata.write(boot, { ...this.#withdrawn, state: VALID });
        this.#withdrawn = undefined;
      },
      open: () => this.#open(boot, spare, selectSpare),
    };
  }

  /** As esp_ota_begin and esp_ota_write, with sequential writes. */
  #open(boot: Boot, spare: AppSlot, complete: () => void): ImageWriter {
    const storage = this.#storage;
    const { active, written } = this.#otadata;
    const stale = active && written.find(({ block }) => block !== active.block);
    if (stale && slotOf(stale) !== this.running) this.#otadata.erase(boot, stale.block);
    let length = 0;
    return {
      write(bytes): void {
        const end = length + bytes.length;
        if (end > spare.size) throw new Error("write failed");
        for (let block = Math.ceil(length / BLOCK); block * BLOCK < end; block++)
          storage.operate(boot, "image", (damage) => spare.partition.erase(block, damage));
        if (length === 0 && bytes[0] !== IMAGE_MAGIC) throw new Error("write failed");
        storage.operate(boot, "image", (damage) => spare.partition.program(bytes, length, damage));
        length = end;
      },
      complete,
      close(): void {},
    };
  }
}
