import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { chromium } from 'playwright-core';

/** Starts `chromium` from the PATH, or the command in the CHROMIUM environment variable. It can reach only loopback. */
export function launchChromium() {
  const command = process.env.CHROMIUM ?? 'chromium';
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => resolve(folder, command))
    .find(existsSync);
  if (!executablePath) throw new Error(`There is no ${command}. Install Chromium, or name it in CHROMIUM.`);
  const args = [
    ...['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ];
  return chromium.launch({ executablePath, args });
}
