/** ESP-IDF's Wi-Fi driver, as the C in this folder gives it. */

/** As in wattlet-wifi.c. `disconnected` comes with its reason, and `guests` with their count. */
export const EVENT = Object.freeze({
  mark: 0,
  associated: 1,
  address: 2,
  disconnected: 3,
  scanned: 4,
  guests: 5,
});

export interface WiFiDriver {
  start(onEvent: (event: number, number: number) => void): void;
  /** Sends a 16-bit number back as an event, behind all those that are on their way. */
  mark(number: number): void;
  /** One attempt, on the strongest access point of that name first. Returns 0, or ESP-IDF's error. */
  connect(ssid: string, password: string): number;
  disconnect(): void;
  /** Returns whether the ARP cache has another host for that address. If it has none at all, a request goes out. */
  probe(address: string): boolean;
  /** Stops DHCP until the next `connect`. */
  fixAddress(address: string, netmask: string, gateway: string, dns: string, secondDns: string): void;
  address(netmask: boolean): string | undefined;
  signal(): number | undefined;
  scan(): void;
  stopScan(): void;
  /** The strongest network that is left: a byte of signal, one that is 1 if it is secured, and the name. */
  nextFound(): ArrayBuffer | undefined;
  /** The driver keeps a scan's results on the heap until this. */
  forgetFound(): void;
  /** Restarts the radio. An empty password makes an open network. */
  startAccessPoint(ssid: string, password: string, address: string): void;
  moveAccessPoint(address: string): void;
  stopAccessPoint(): void;
}

export const espWiFi = Object.freeze<WiFiDriver>({
  start(onEvent) {
    return native("wattlet_wifi_start").call(this, onEvent);
  },
  mark(number) {
    return native("wattlet_wifi_mark").call(this, number);
  },
  connect(ssid, password) {
    return native<number>("wattlet_wifi_connect").call(this, ssid, password);
  },
  disconnect() {
    return native("wattlet_wifi_disconnect").call(this);
  },
  probe(address) {
    return native<boolean>("wattlet_wifi_probe").call(this, address);
  },
  fixAddress(address, netmask, gateway, dns, secondDns) {
    return native("wattlet_wifi_fix_address").call(this, address, netmask, gateway, dns, secondDns);
  },
  address(netmask) {
    return native<string | undefined>("wattlet_wifi_address").call(this, netmask);
  },
  signal() {
    return native<number | undefined>("wattlet_wifi_signal").call(this);
  },
  scan() {
    return native("wattlet_wifi_scan").call(this);
  },
  stopScan() {
    return native("wattlet_wifi_stop_scan").call(this);
  },
  nextFound() {
    return native<ArrayBuffer | undefined>("wattlet_wifi_next_found").call(this);
  },
  forgetFound() {
    return native("wattlet_wifi_forget_found").call(this);
  },
  startAccessPoint(ssid, password, address) {
    return native("wattlet_start_access_point").call(this, ssid, password, address);
  },
  moveAccessPoint(address) {
    return native("wattlet_move_access_point").call(this, address);
  },
  stopAccessPoint() {
    return native("wattlet_stop_access_point").call(this);
  },
});
