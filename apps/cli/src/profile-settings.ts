// Apart from the flags themselves, so that only the commands that need the libraries load them.
import { InputError } from '#calibration';
import { settingsWith } from '#control';
import { RTC_PARTS, type ProfileSettings } from '#devices';
import type { ProfileOptions } from './profile-options.js';

const CUSTOM_TRIM =
  '{"register":"CAL","address":20,"bits":9,"encoding":"twos-complement","ppmPerStep":-0.9537}';

function partAdvice(): string {
  const chips = RTC_PARTS.map(({ name }) => name);
  return [
    'If you do not know the chip, give --part none: you get everything but register values.',
    `The known chips are ${chips.join(', ')}. A part number such as MCP7940N finds its family.`,
    `Describe any other as in --part custom --trim '${CUSTOM_TRIM}'`,
  ].join('\n');
}

/** The profile that the flags describe. A fault is told by the flag that mends it, and a missing part by `noPart`. */
export function settingsOf(options: ProfileOptions, noPart = 'Name the clock chip.'): ProfileSettings {
  const { settings, part, mode, trim, maxShiftMs, resolutionMs } = options;
  const choices = { part, mode, trim, maxShiftMs, resolutionMs };
  try {
    return settingsWith(settings, choices);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    const { field, reason } = cause;
    if (field === 'rtc.part') {
      const isMissing =
        part === undefined && (settings as { rtc?: { part?: unknown } })?.rtc?.part === undefined;
      const fault = isMissing ? noPart : `${part ?? 'The part in --settings'} is not a known chip.`;
      throw new Error(`${fault} ${partAdvice()}`, { cause });
    }
    if (field === 'rtc.trim' && trim === undefined && settings === undefined)
      throw new Error(`Describe the chip's trim register, as in --trim '${CUSTOM_TRIM}'`, { cause });
    const [, name = '', member] = /^rtc\.(\w+)(?:\.(.+))?/.exec(field) ?? [];
    const isFlag = choices[name as keyof typeof choices] !== undefined && Object.hasOwn(choices, name);
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    const subject = isFlag ? flag + (member ? `: ${member}` : '') : `--settings: ${field}`;
    throw new Error(`${field === 'settings' ? '--settings' : subject} ${reason}`, { cause });
  }
}
