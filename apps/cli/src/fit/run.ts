import { finish, fitDevices, headerOf, type SampleLog } from '#control';
import { factorySchema, isObject, parseInput, type Factory } from '#devices';
import { stat, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { failWith } from '../describe-error.js';
import { harmless } from '../import/report.js';
import type { ProfileOptions } from '../profile-options.js';
import { settingsOf } from '../profile-settings.js';
import { describeFit, describeFits } from './describe.js';
import { plotFit } from './plot.js';
import { nameOf, readLog } from './read.js';

export interface FitOptions extends ProfileOptions {
  inForcePpm?: number;
  factory?: unknown;
  device?: string;
  json?: boolean;
  header?: string;
  svg?: string;
  rejected?: string;
}

const MAX_NAMED_DEVICES = 10;

function factoryOf({ factory = {}, inForcePpm }: FitOptions): Factory {
  const correctionPpm = parseInput(factorySchema.shape.correctionPpm, inForcePpm, '--in-force-ppm');
  const merged = isObject(factory) && inForcePpm !== undefined ? { ...factory, correctionPpm } : factory;
  return parseInput(factorySchema, merged, '--factory');
}

/** Refuses an output that would overwrite the log or another output. */
async function checkOutputs(path: string, { header, svg, rejected }: FitOptions): Promise<void> {
  const owners = new Map<string, string>();
  const files = {
    'the log': path === '-' ? undefined : path,
    '--header': header,
    '--svg': svg,
    '--rejected': rejected,
  };
  for (const [owner, file] of Object.entries(files)) {
    if (file === undefined) continue;
    const found = await stat(file).catch(() => undefined);
    const identity = found?.isFile() ? `${found.dev}:${found.ino}` : resolve(file);
    if (owners.has(identity))
      throw new Error(`${owner} would overwrite ${file}, which is for ${owners.get(identity)}`);
    owners.set(identity, owner);
  }
}

function wantedDevices(path: string, log: SampleLog, { device, header, svg }: FitOptions): string[] {
  const { devices } = log;
  const more = devices.length - MAX_NAMED_DEVICES;
  const listed = devices.slice(0, MAX_NAMED_DEVICES).join(', ') + (more > 0 ? ` and ${more} more` : '');
  if (device !== undefined) {
    const found = log.find(device);
    if (found !== undefined) return [found];
    throw new Error(`${nameOf(path)} has no device ${JSON.stringify(device)}. It has ${listed}.`);
  }
  if (devices.length > 1 && (header ?? svg) !== undefined)
    throw new Error(`A header or a plot is for one device. Pick it with --device: ${listed}.`);
  return devices;
}

export async function fitFile(path: string, options: FitOptions): Promise<void> {
  const [settings, factory] = [settingsOf(options), factoryOf(options)];
  await checkOutputs(path, options);
  const log = await readLog(path, options, settings.rtc.dlms);
  const fits = finish(fitDevices(settings, factory, log, { wanted: wantedDevices(path, log, options) }));

  const [fit, rows] = [fits[0]!, log.counts];
  const save = (file: string, text: string) => writeFile(file, text).catch(failWith(`Cannot write ${file}`));
  if (options.header !== undefined) await save(options.header, headerOf(fit));
  if (options.svg !== undefined) await save(options.svg, plotFit(fit, log.samplesOf(fit.device)));

  if (options.json)
    return console.log(JSON.stringify({ ...(fits.length > 1 ? { devices: fits } : fit), rows }, null, 2));
  const written = [options.header, options.svg].flatMap((file) => (file ? `Wrote ${file}` : []));
  const lines = fits.length > 1 ? describeFits(fits, rows) : describeFit(fit, rows);
  console.log([...lines, ...(written.length > 0 ? ['', ...written] : [])].map(harmless).join('\n'));
}
