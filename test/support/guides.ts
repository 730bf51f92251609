// Runs the shell blocks of a page of the manual, and compares what they print with what the page shows.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { marked } from 'marked';

const ROOT = join(__dirname, '../..');
/** What a page may use of a checkout. The files that it writes land beside these links, and are thrown away. */
const CHECKOUT = ['package.json', 'scripts', 'dist', 'examples'];
const DEFAULT_ADDRESS = /(http:\/\/)?(127\.0\.0\.1|localhost):3000/g;
const END_OF_STEP = '\x1e';
const TIMEOUT_MS = 120_000;

export interface Step {
  commands: string;
  /** The `text` block that follows the commands, if there is one. */
  shown?: string;
}

/** Each `bash` or `sh` block is a step. A block of an unknown language is refused, so that none is skipped by mistake. */
export function stepsOf(markdown: string): Step[] {
  const steps: Step[] = [];
  marked.walkTokens(marked.lexer(markdown), (token) => {
    if (token.type !== 'code' || ['json', 'c'].includes(token.lang)) return;
    const last = steps.at(-1);
    if (['bash', 'sh'].includes(token.lang)) steps.push({ commands: token.text });
    else if (token.lang === 'text' && last && last.shown === undefined) last.shown = token.text;
    else throw new Error(`This block is neither commands nor their output:\n${token.raw}`);
  });
  return steps;
}

/** Whether `shown` is all of `printed`. A line of `...` stands for any lines, and `...` in a line for any part of that line. */
export function shows(shown: string, printed: string): boolean {
  const linesOf = (text: string) => text.replace(/^\s*\n|\s+$/g, '').split(/[ \r]*\n/);
  const literal = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const pattern = linesOf(shown).map((line) =>
    line.trim() === '...' ? '(?:.*\n)*?' : `${line.split('...').map(literal).join('.*')}\n`,
  );
  return new RegExp(`^${pattern.join('')}$`).test(`${linesOf(printed).join('\n')}\n`);
}

/**
 * Runs the steps in one shell, in which the service's address and key take the place of the default address and of
 * `TRIMTAB_KEY=...`. Throws for the first step that fails, or whose stdout and stderr are not as shown.
 */
export async function follow(steps: Step[], { url, key }: { url: string; key: string }): Promise<void> {
  const filledIn = (text: string) =>
    text.replace(DEFAULT_ADDRESS, url).replaceAll('TRIMTAB_KEY=...', `TRIMTAB_KEY=${key}`);
  const script = steps.map(({ commands }) => `${filledIn(commands)}\nprintf '${END_OF_STEP}'`).join('\n');
  // The URL is also set here, so that a page that forgets it cannot reach a service on the default port.
  const { outputs, ending } = await runInCheckout(script, { TRIMTAB_URL: url });

  for (const [index, { commands, shown }] of steps.entries()) {
    const printed = outputs[index];
    const fault = (what: string) =>
      new Error(`These commands:\n${commands}\n\nprinted:\n${printed}\n${what}`);
    if (index === outputs.length - 1) throw fault(`and ended the shell with ${ending}.`);
    if (shown !== undefined && !shows(filledIn(shown), printed)) throw fault(`but the page shows:\n${shown}`);
  }
}

async function runInCheckout(script: string, env: Record<string, string>) {
  const cwd = await mkdtemp(join(tmpdir(), 'trimtab-guide-'));
  await Promise.all(CHECKOUT.map((name) => symlink(join(ROOT, name), join(cwd, name))));
  const { PATH, TMPDIR } = process.env;
  // The trap also ends the shell for a failure inside `$(...)`, whose status may be dropped.
  const strict = `exec 2>&1; set -Eeuo pipefail; trap 'status=$?; ((BASH_SUBSHELL == 0)) || kill $$; exit $status' ERR`;
  const shell = spawn('bash', ['-c', `${strict}\n${script}`], {
    cwd,
    env: { PATH, TMPDIR, HOME: cwd, npm_config_update_notifier: 'false', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
    detached: true,
  });
  const timer = setTimeout(() => process.kill(-shell.pid, 'SIGKILL'), TIMEOUT_MS);
  let output = '';
  shell.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  try {
    const [status, signal] = await once(shell, 'close');
    const ending =
      signal === 'SIGKILL' ? 'a time-out' : signal ? 'a failure in a subshell' : `status ${status}`;
    return { outputs: output.split(END_OF_STEP), ending };
  } finally {
    clearTimeout(timer);
    await rm(cwd, { recursive: true, force: true });
  }
}
