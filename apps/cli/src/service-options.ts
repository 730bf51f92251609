import { Option, type Command } from 'commander';

/** How a command reaches a running service. */
export interface ServiceOptions {
  url: string;
  key?: string;
}

export function addServiceOptions(command: Command): Command {
  return command
    .addOption(new Option('--url <url>', 'the service').env('TRIMTAB_URL').default('http://127.0.0.1:3000'))
    .addOption(new Option('--key <key>', 'an admin key').env('TRIMTAB_KEY'));
}

export async function clientFor({ url, key }: ServiceOptions) {
  if (!key) throw new Error('Give an admin key, with --key or in TRIMTAB_KEY');
  // Loaded late, so that the other commands start without it.
  const { ApiClient } = await import('#simulator');
  return new ApiClient(url, key);
}
