// The commands that take back wrong data in a running service.
import type { Schemas } from '#client';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { addServiceOptions, clientFor, type ServiceOptions } from './service-options.js';

const REFITS =
  'The workers are fitting the devices again. Updates that have been delivered stay in force until then.';

const devicePath = (id: string) => `/v1/devices/${encodeURIComponent(id)}`;
const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;

function json(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError('It must be JSON, such as {"correctionPpm":-3.1}.');
  }
}

async function listImports(options: ServiceOptions): Promise<void> {
  const imports = await (await clientFor(options)).list<Schemas['Import']>('/v1/imports');
  if (imports.length === 0) console.log('There is no import.');
  for (const { id, createdAt, state, accepted, name } of imports)
    console.log(
      [id, createdAt, state.padEnd(7), counted(accepted, 'sample'), name ?? ''].join('  ').trimEnd(),
    );
}

async function undoImport(id: string, options: ServiceOptions): Promise<void> {
  const path = `/v1/imports/${encodeURIComponent(id)}/undo`;
  const { accepted } = await (await clientFor(options)).request<Schemas['Import']>('POST', path);
  console.log(`The import of ${counted(accepted, 'sample')} is undone. ${REFITS}`);
}

async function deleteSamples(
  device: string,
  options: ServiceOptions & { from?: string; to?: string; all?: true },
) {
  const { from, to, all } = options;
  if (!all && (from ?? to) === undefined) throw new Error('Say which samples, with --from, --to or --all');
  const query = new URLSearchParams({ ...(from !== undefined && { from }), ...(to !== undefined && { to }) });
  const api = await clientFor(options);
  const { deleted, note } = await api.request<{ deleted: number; note?: string }>(
    'DELETE',
    `${devicePath(device)}/samples?${query.toString()}`,
  );
  console.log(
    [`Deleted ${counted(deleted, 'sample')}.`, note, deleted > 0 && REFITS].filter(Boolean).join(' '),
  );
}

async function replaceDevice(
  device: string,
  options: ServiceOptions & { at?: string; factory?: unknown; undo?: true },
) {
  const { at, factory, undo } = options;
  if (!undo && at === undefined) throw new Error('Say when the hardware was replaced, with --at');
  const api = await clientFor(options);
  await (undo
    ? api.request('POST', `${devicePath(device)}/replace/undo`)
    : api.request('POST', `${devicePath(device)}/replace`, { at, factory }));
  console.log(
    undo
      ? 'The latest replacement is undone.'
      : `The device starts afresh from ${at}. Its history stays for the reports.`,
  );
}

export function addCorrectionCommands(program: Command): void {
  const command = (name: string, summary: string) =>
    addServiceOptions(program.command(name).summary(summary));
  command('imports', 'list the imports of a running service, newest first').action(listImports);
  command('undo-import', 'take back all that an import brought')
    .argument('<id>', 'as "trimtab import" and "trimtab imports" print it')
    .action(undoImport);
  command('delete-samples', "delete some or all of a device's samples")
    .argument('<device>')
    .option('--from <time>', 'included; RFC 3339, such as 2026-03-01T00:00:00Z')
    .option('--to <time>', 'not included')
    .addOption(new Option('--all', 'every sample').conflicts(['from', 'to']))
    .action(deleteSamples);
  command('replace-device', "say that other hardware has a device's id from a time on")
    .argument('<device>')
    .option('--at <time>', 'when it was put in; RFC 3339')
    .option('--factory <json>', "the new hardware's factory data", json)
    .addOption(new Option('--undo', 'take back the latest replacement').conflicts(['at', 'factory']))
    .action(replaceDevice);
}
