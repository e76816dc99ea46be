import { overlaps } from "./layouts.js";
import { BLOCK, loadJson, saveJson, type Disk } from "./partition.js";

export const OWN_NAMESPACE = "wattlet";

const INDEX_FILE = "stores.json";
/** The first byte of a page that is in use. */
const PAGE_ACTIVE = 0xfe;
const ENTRY_BYTES = 32;
const PAGE_ENTRIES = 126;
/** The names of the namespaces, and a C3's radio calibration. */
const SYSTEM_ENTRIES = 70;

export interface Place {
  readonly offset: number;
  readonly size: number;
}

interface Volume extends Place {
  /** Sets its files apart from those of the volumes before it. Wattlet's first has 0. */
  readonly id: number;
}

interface Index {
  volumes: Volume[];
  lastId: number;
  ownWasMade: boolean;
}

/**
 * ESP-IDF's key-value stores. Each has a place, and is lost with any byte of it. Its entries are counted, but not laid
 * out in pages: a write is taken to meet the worst layout.
 */
export class NvsVolumes {
  readonly #index: Index;
  #values = new Map<string, Uint8Array | undefined>();
  /** The entries in use, by a volume's id. */
  readonly #used: number[] = [];
  readonly #disk: Disk | undefined;

  /** `own` is where Wattlet's table has its store. With `reflashed`, Wattlet's store follows it there. */
  constructor(disk: Disk | undefined, own: Place | undefined, reflashed: boolean) {
    const saved = loadJson<Index>(disk, INDEX_FILE);
    this.#disk = disk;
    this.#index = saved ?? { volumes: own ? [{ ...own, id: 0 }] : [], lastId: 0, ownWasMade: !!own };
    for (const name of disk?.names() ?? []) {
      const id = /^nvs(\d*)(\..*)?-/.exec(name)?.[1];
      if (id !== undefined) this.#count(Number(id), entriesOf(disk!.load(name)));
    }
    if (!saved || !own || !reflashed) return;
    const latest = saved.volumes.at(-1);
    saved.volumes = latest ? [{ ...own, id: latest.id }] : [];
    this.#save();
  }

  has({ offset }: Place): boolean {
    return this.#at(offset) !== undefined;
  }

  read({ offset }: Place, namespace: string, key: string): Uint8Array | undefined {
    const volume = this.#at(offset);
    if (!volume) return undefined;
    const file = fileFor(volume, namespace, key);
    if (!this.#values.has(file)) this.#values.set(file, this.#disk?.load(file));
    return this.#values.get(file)?.slice();
  }

  write(place: Place, namespace: string, key: string, value: Uint8Array | undefined): void {
    const volume = this.#at(place.offset) ?? this.#create(place, namespace);
    const file = fileFor(volume, namespace, key);
    // The old copy stands meanwhile, and a scattered value has a heading in every page. A failure can cost the old copy.
    const fits = !value || entriesOf(value) + volume.size / BLOCK <= this.freeBytes(volume) / ENTRY_BYTES;
    const kept = fits ? value : undefined;
    this.#count(volume.id, entriesOf(kept) - entriesOf(this.read(volume, namespace, key)));
    this.#values.set(file, kept);
    this.#disk?.replace(file, kept);
    if (!fits) throw new Error("ESP_ERR_NVS_NOT_ENOUGH_SPACE");
  }

  /** One page is always kept empty. */
  freeBytes({ offset, size }: Place): number {
    const used = this.#used[this.#at(offset)?.id ?? -1] ?? 0;
    return ((size / BLOCK - 1) * PAGE_ENTRIES - SYSTEM_ENTRIES - used) * ENTRY_BYTES;
  }

  lose(address: number, length: number): void {
    const index = this.#index;
    if (!index.volumes.some((volume) => overlaps(volume, address, length))) return;
    index.volumes = index.volumes.filter((volume) => !overlaps(volume, address, length));
    this.#save();
  }

  /** Keeps a raw read of a store from looking erased. */
  showPages(address: number, bytes: Uint8Array): Uint8Array {
    for (let page = Math.ceil(address / BLOCK) * BLOCK; page < address + bytes.length; page += BLOCK)
      if (this.#index.volumes.some((volume) => overlaps(volume, page, 1)))
        bytes[page - address] = PAGE_ACTIVE;
    return bytes;
  }

  /** Gives all values as one text and forgets them until `putBack`: on the chip they are not in the XS heap. */
  takeOut(): string {
    const values = [...this.#values].map(([file, value]) => [file, value && [...value]]);
    this.#values = new Map();
    return JSON.stringify(values);
  }

  putBack(text: string): void {
    for (const [file, value] of JSON.parse(text) as [string, number[] | null][])
      this.#values.set(file, value ? Uint8Array.from(value) : undefined);
  }

  #count(id: number, entries: number): void {
    this.#used[id] = (this.#used[id] ?? 0) + entries;
  }

  #at(offset: number): Volume | undefined {
    return this.#index.volumes.find((volume) => volume.offset === offset);
  }

  #create({ offset, size }: Place, namespace: string): Volume {
    const index = this.#index;
    const first = namespace === OWN_NAMESPACE && !index.ownWasMade;
    const volume = { offset, size, id: first ? 0 : ++index.lastId };
    this.lose(offset, size);
    index.ownWasMade ||= first;
    index.volumes.push(volume);
    this.#save();
    return volume;
  }

  #save(): void {
    saveJson(this.#disk, INDEX_FILE, this.#index);
  }
}

/** Its data, a heading for each page's chunk of that, and an index of the chunks. */
function entriesOf(value: Uint8Array | undefined): number {
  if (!value) return 0;
  const data = Math.ceil(value.length / ENTRY_BYTES);
  return data + Math.max(1, Math.ceil(data / (PAGE_ENTRIES - 1))) + 1;
}

function fileFor({ id }: Volume, namespace: string, key: string): string {
  return `nvs${id || ""}${namespace === OWN_NAMESPACE ? "" : `.${encodeURIComponent(namespace)}`}-${key}`;
}
