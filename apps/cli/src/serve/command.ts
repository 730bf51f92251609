import type { Command } from 'commander';
import { roleOption, ROLES, type Role } from './roles.js';
import { startTrimtab, type NewKeys } from './service.js';
import { describeVariables, readSettings } from './settings.js';
import { stopSignal, whenAborted } from './signals.js';

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run the API, the worker and the console until stopped')
    .addOption(roleOption('run one side only'))
    .addHelpText('after', `\nEnvironment (and what holds when unset):\n${describeVariables()}`)
    .action(serve);
}

async function serve({ role }: { role?: Role }): Promise<void> {
  const settings = readSettings();
  const signal = stopSignal();
  let isFirstStart = false;
  const service = await startTrimtab({
    ...settings,
    roles: role ? [role] : ROLES,
    onNewKeys(keys) {
      isFirstStart = keys.tenant !== undefined;
      console.log(describeKeys(keys));
    },
  });

  const { url, workerWaitsFor } = service;
  if (url) console.log(`Trimtab is serving at ${url}`);
  if (workerWaitsFor) console.log(`The worker is waiting for Redis. ${workerWaitsFor}`);
  else if (!url) console.log('The Trimtab worker is running.');
  if (!settings.databaseUrl) console.log(`Its data is in ${settings.dataDir}`);
  if (url && isFirstStart) console.log(describeNextSteps(url));
  if (url && settings.rootKey) console.log(describeMakingTenant(url));
  console.log('Ctrl-C stops it.');

  await whenAborted(signal);
  await service.stop();
  console.log('Stopped.');
}

function describeKeys({ rootKey, tenant }: NewKeys): string {
  const lines = ['Keep these keys: only their hashes are stored, so they are shown this once.', ''];
  if (rootKey) lines.push('  The root key, which creates tenants:', `    TRIMTAB_ROOT_KEY=${rootKey}`);
  if (tenant) lines.push(`  An admin key of the tenant "${tenant.name}":`, `    TRIMTAB_KEY=${tenant.key}`);
  return `\n${lines.join('\n')}\n`;
}

function describeNextSteps(url: string): string {
  return `
Try next, in another terminal, with TRIMTAB_KEY set as above:

  Ask for the registers that speed a clock up by 20 ppm:
    curl ${url}/v1/tools/rtc-trim -H "Authorization: Bearer $TRIMTAB_KEY" \\
      -H 'Content-Type: application/json' -d '{"part":"mcp79410","correctionPpm":20}'
  Watch a simulated fleet come on time:
    ${process.env.npm_lifecycle_event === 'start' ? 'npm run demo' : 'trimtab demo'}
  Read the API reference:
    ${url}/docs
`;
}

function describeMakingTenant(url: string): string {
  return `
To make a tenant and get its admin key:
  curl ${url}/v1/tenants -H "Authorization: Bearer $TRIMTAB_ROOT_KEY" \\
    -H 'Content-Type: application/json' -d '{"name":"My fleet"}'
`;
}
