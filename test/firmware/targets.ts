// Builds the test board for microcontrollers, and runs it in their emulators.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify, stripVTControlCharacters } from 'node:util';
import { FIRMWARE_FOLDER, WARNINGS } from '../support/c-compiler.js';
import { BOARD_FOLDER, BOARD_SOURCES, parseAnswers } from '../support/firmware-board.js';

const TIMEOUT_MS = 120_000;
const M0_FOLDER = join(__dirname, 'm0');
const COMMON = ['-Os', ...WARNINGS, '-ffunction-sections', '-I', FIRMWARE_FOLDER, '-I', BOARD_FOLDER];
const M0 = [...COMMON, '-mcpu=cortex-m0', '-mthumb', '-ffreestanding', '-I', M0_FOLDER];

export const M0_PROGRAMS = ['arm-none-eabi-gcc', 'qemu-system-arm'];
export const execute = (program, args) => promisify(execFile)(program, args, { timeout: TIMEOUT_MS });

export const compileForM0 = (source, object, flags) =>
  execute('arm-none-eabi-gcc', [...M0, ...flags, '-c', source, '-o', object]);

/** One of the files must define `run_board`. */
export async function buildForM0(image, files = BOARD_SOURCES) {
  const port = ['port.c', 'string.c'].map((name) => join(M0_FOLDER, name));
  const linking = ['-nostdlib', '-T', join(M0_FOLDER, 'microbit.ld'), '-Wl,--gc-sections', '-lgcc'];
  await execute('arm-none-eabi-gcc', [...M0, '-std=c99', ...files, ...port, ...linking, '-o', image]);
}

/** `ask` sends commands and gives their answers. */
export function startM0(image) {
  const machine = '-M microbit -nodefaults -display none -semihosting -kernel'.split(' ');
  const qemu = spawn('qemu-system-arm', [...machine, image], {
    stdio: ['pipe', 'pipe', 'inherit'],
    timeout: TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  const closed = once(qemu, 'close');
  const lines = createInterface(qemu.stdout)[Symbol.asyncIterator]();
  // An image that has stopped is reported by `ask`.
  qemu.stdin.on('error', () => undefined);
  return {
    async ask(...commands) {
      qemu.stdin.write(commands.map((command) => `${command}\n`).join(''));
      const answers = [];
      for (const command of commands) {
        const { done, value } = await lines.next();
        if (done) throw new Error(`The Cortex-M0 stopped at: ${command}`);
        answers.push(JSON.parse(value));
      }
      return answers;
    },
    async stop() {
      qemu.stdin.end();
      await closed;
    },
  };
}

export async function runOnM0(image, commands) {
  const m0 = startM0(image);
  return m0.ask(...commands).finally(() => m0.stop());
}

/** The ATmega1284P has the Uno's instructions and 16-bit `int`, and enough RAM for the test board. */
export async function runOnAvr(image, commands, flags = []) {
  const script = `${image}.c`;
  writeFileSync(
    script,
    `#include <avr/pgmspace.h>\nconst uint8_t script[] PROGMEM = {${Buffer.from(commands.join('\n')).join()}, 0};\n`,
  );
  const files = [...BOARD_SOURCES, join(__dirname, 'avr-port.c'), script];
  await execute('avr-gcc', ['-mmcu=atmega1284p', '-std=gnu99', ...COMMON, ...flags, ...files, '-o', image]);
  const { stderr } = await execute('simavr', ['-m', 'atmega1284p', '-f', '16000000', image]);
  return parseAnswers(stripVTControlCharacters(stderr).replace(/\.\n/g, ''));
}
