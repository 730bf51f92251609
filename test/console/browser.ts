import axe from 'axe-core';
import { parse } from 'csv-parse/sync';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { startService } from '../support/service.js';

const PROGRAMS = ['chromium', 'chromium-browser', 'google-chrome'];
const PATIENCE_MS = 90_000;

// Pages ask for everything again every 20 s or more. That would hide a page that fails to follow a change, and would
// make a slow run differ from a quick one.
const WITHOUT_REFRESH = `{
  const start = setInterval;
  window.setInterval = (task, ms) => (ms < 20_000 ? start(task, ms) : 0);
}`;

// Changes are held back a little, so that a test that does not wait for one fails on a quick machine too.
const WITH_SLOW_CHANGES = `{
  const send = fetch;
  window.fetch = async (request, options) => {
    const method = options?.method ?? request.method ?? 'GET';
    if (method !== 'GET') await new Promise((resolve) => setTimeout(resolve, 200));
    return send(request, options);
  };
}`;

function findChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    PROGRAMS.map((name) => join(folder, name)),
  );
  const program = process.env.CHROMIUM_PATH ?? onPath.find((path) => existsSync(path));
  if (!program) throw new Error('These tests need Chromium: put it on PATH, or set CHROMIUM_PATH.');
  return program;
}

/**
 * A service and a browser for the tests of one file. A test fails if its pages log an error (a breach of the
 * content security policy is one), throw, open a dialog or ask any other origin for anything.
 */
export function useConsole(config = {}) {
  let browser;
  const faults = [];
  const provoked = [];
  const bench = {
    service: undefined,
    /** Origins beside the service's that a test's pages may go to. */
    otherOrigins: [],
    /** Opens `path`, through a sign-in link if there is a key. */
    async open(path, key?, viewport = { width: 1280, height: 900 }) {
      const { url } = bench.service;
      const page = await browser.newPage({ viewport, baseURL: url, reducedMotion: 'reduce' });
      page.setDefaultTimeout(PATIENCE_MS);
      await page.addInitScript(WITHOUT_REFRESH);
      await page.addInitScript(WITH_SLOW_CHANGES);
      page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
      page.on('pageerror', (error) => faults.push(error.message));
      page.on('dialog', (dialog) => faults.push(`A dialog opened: ${dialog.message()}`) && dialog.dismiss());
      page.on(
        'request',
        (request) =>
          ![url, ...bench.otherOrigins].includes(new URL(request.url()).origin) && faults.push(request.url()),
      );
      await page.goto(key ? `${path}#key=${key}` : path);
      return page;
    },
    /** Chromium logs each request that fails, with its status or cause. A test that provokes some says so. */
    allowFailed(...causes) {
      provoked.push(...causes.map((cause) => new RegExp(`^Failed to load resource: .*${cause}`)));
    },
  };

  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium() });
    bench.service = await startService({ config });
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    const allowed = provoked.splice(0);
    expect(faults.splice(0).filter((fault) => !allowed.some((cause) => cause.test(fault)))).toEqual([]);
  });
  afterAll(() => Promise.all([browser?.close(), bench.service?.stop()]));
  return bench;
}

export function button(scope, name) {
  return scope.getByRole('button', { name, exact: typeof name === 'string' });
}

/** Presses a button that asks first, and says yes. */
export async function confirm(page, name, scope = page) {
  await button(scope, name).click();
  await button(page.getByRole('dialog'), name).click();
  // An earlier dialog may still be fading out, so this waits until none is left.
  await page.getByRole('dialog').first().waitFor({ state: 'detached' });
}

export function panel(page, name) {
  return page.getByRole('region', { name, exact: true });
}

/** Waits until the text is shown, and fails if it never is. Case counts, or a form's help could pass for a label. */
export function shown(scope, text) {
  const pattern = typeof text === 'string' ? text.replace(/[^\w\s]/g, '\\$&').replace(/\s+/g, '\\s+') : text;
  return scope.getByText(new RegExp(pattern)).first().waitFor();
}

/** Waits until the page has a title, and nothing is loading or left to draw. */
export async function settled(page) {
  await page.getByRole('heading', { level: 1 }).waitFor();
  await page.locator('[aria-label=Loading], .chart:empty').first().waitFor({ state: 'detached' });
}

export async function expectAccessible(page) {
  await settled(page);
  await page.evaluate(`${axe.source}; undefined`);
  const { violations } = await page.evaluate(`axe.run({ resultTypes: ['violations'] })`);
  const grave = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(grave.map(({ id, nodes }) => `${page.url()} ${id}: ${nodes[0].html}`)).toEqual([]);
}

/** The text of the file that a button saves. */
export async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFile(await file.path(), 'utf8');
}

export async function downloadRows(page, name) {
  return parse(await download(page, name), { columns: true, bom: true });
}

export function chooseFile(page, name, text) {
  return page
    .locator('input[type=file]')
    .setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });
}

/** Presses a button that opens a form, fills in the fields by their labels, and submits it. */
export async function fillIn(page, name, fields, scope = page) {
  await button(scope, name).click();
  const dialog = page.getByRole('dialog');
  for (const [label, text] of Object.entries(fields))
    await dialog.getByRole('textbox', { name: label, exact: true }).fill(text);
  await expectAccessible(page);
  await dialog.locator('button[type=submit]').click();
  await dialog.waitFor({ state: 'detached' });
}
