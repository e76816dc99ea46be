/** The docs' commands that the test does not run, by how they start, each with the reason. */
export const NOT_RUN = {
  "npm ci": "the tests run on what it installed",
  "git clone": "it needs the network",
  "cd ": "it only changes the folder",
  "export MODDABLE=": "it names the reader's SDK",
  ". /path/to/esp-idf/export.sh": "it needs the reader's ESP-IDF",
  "python3 -m http.server": "the tests need no Python; the device's network serves that folder in its place",
  "node --import ./tools/register.js host-test/node/parking-gateway.ts": "it waits for what the reader types",
};
