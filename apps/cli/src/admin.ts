import type { TenantDirectory } from '#fleet';
import type { Command } from 'commander';
import { onDatabase } from './database.js';

/** What an operator can do with access to the database and no key, whether or not the service is running. */
export function addAdminCommands(program: Command): void {
  const tenant = program.command('tenant').description('make and list tenants, and replace a lost admin key');
  tenant
    .command('create')
    .description('make a tenant, and print its id and its first admin key')
    .argument('<name>')
    .action(createTenant);
  tenant.command('list').description("print each tenant's id and name").action(listTenants);
  tenant
    .command('key')
    .description('print a new admin key of a tenant; its other keys keep working')
    .argument('<id>', 'as `trimtab tenant list` prints it')
    .action(makeAdminKey);
  program
    .command('root-key')
    .description('replace a lost root key')
    .command('replace')
    .description('print a new root key; the old one stops working at once')
    .action(replaceRootKey);
}

async function createTenant(name: string): Promise<void> {
  const { isName, NAME_RULE } = await import('#devices');
  if (!isName(name)) throw new Error(`The name ${NAME_RULE}`);
  const { tenant, key } = await withDirectory((directory) => directory.create(name));
  console.log(`TRIMTAB_TENANT_ID=${tenant.publicId}\nTRIMTAB_KEY=${key}`);
}

async function listTenants(): Promise<void> {
  for (const { publicId, name } of await withDirectory((directory) => directory.all())) {
    console.log(`${publicId}  ${name}`);
  }
}

async function makeAdminKey(publicId: string): Promise<void> {
  console.log(`TRIMTAB_KEY=${await withDirectory((directory) => directory.createAdminKey(publicId))}`);
}

async function replaceRootKey(): Promise<void> {
  console.log(`TRIMTAB_ROOT_KEY=${await withDirectory((directory) => directory.replaceRootKey())}`);
  if (process.env.TRIMTAB_ROOT_KEY) {
    console.error('TRIMTAB_ROOT_KEY is set here. A service that is started with it takes that key instead.');
  }
}

async function withDirectory<Result>(work: (directory: TenantDirectory) => Promise<Result>): Promise<Result> {
  const { prepareDatabase, TenantDirectory, withDatabase } = await import('#fleet');
  return onDatabase('existing', async (url) => {
    await prepareDatabase(url);
    return withDatabase(url, (database) => work(new TenantDirectory(database)));
  });
}
