const fs = require('node:fs');
const path = require('node:path');
const { chromium } = require('playwright-core');

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

// The tests talk only to pages of their own.
const OFFLINE = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];

function findChromium() {
  if (process.env.CHROMIUM_PATH) return process.env.CHROMIUM_PATH;
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  const found = NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(fs.existsSync);
  if (!found) throw new Error('Chromium is not on the PATH. Install it, or set CHROMIUM_PATH to its executable.');
  return found;
}

/** A headless Chromium, as Playwright's `Browser`. The caller closes it. */
function launchBrowser() {
  return chromium.launch({ executablePath: findChromium(), args: [...OFFLINE, '--disable-gpu', '--no-first-run'] });
}

module.exports = { findChromium, launchBrowser };
