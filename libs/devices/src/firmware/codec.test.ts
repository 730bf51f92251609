// examples/codec, in the engine that ChirpStack uses, against the service's own decoder.
import { parse } from 'acorn';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getQuickJS } from 'quickjs-emscripten';
import { damage } from '../../../../test/support/packed-updates.js';
import { anyUplink } from '../../../../test/support/uplinks.js';
import { decodeUplink, DEVICE_PORT, encodeUplink } from './index.js';

const read = (path) => readFileSync(join(__dirname, '../../../..', path), 'utf8');
const SOURCE = read('examples/codec/trimtab-codec.js');
const check = (property) => fc.assert(property, { seed: 1, numRuns: 100 });
const bytesOf = (hex) => [...Buffer.from(hex.replaceAll(' ', ''), 'hex')];

/** The members that ES5.1 gives these objects. Every other member, and every other global, is deleted. */
const ES5 = {
  Object: `prototype getPrototypeOf getOwnPropertyDescriptor getOwnPropertyNames create defineProperty defineProperties
    seal freeze preventExtensions isSealed isFrozen isExtensible keys`,
  Array: 'prototype isArray',
  'Array.prototype': `toString toLocaleString concat join pop push reverse shift slice sort splice unshift indexOf
    lastIndexOf every some forEach map filter reduce reduceRight`,
  String: 'prototype fromCharCode',
  'String.prototype': `toString valueOf charAt charCodeAt concat indexOf lastIndexOf localeCompare match replace search
    slice split substring toLowerCase toLocaleLowerCase toUpperCase toLocaleUpperCase trim`,
  Number: 'prototype MAX_VALUE MIN_VALUE NaN NEGATIVE_INFINITY POSITIVE_INFINITY',
  Math: `E LN10 LN2 LOG2E LOG10E PI SQRT1_2 SQRT2 abs acos asin atan atan2 ceil cos exp floor log max min pow random
    round sin sqrt tan`,
  globalThis: `NaN Infinity undefined eval parseInt parseFloat isNaN isFinite decodeURI decodeURIComponent encodeURI
    encodeURIComponent Object Function Array String Boolean Number Date RegExp Error EvalError RangeError
    ReferenceError SyntaxError TypeError URIError Math JSON`,
};
const KEEP_ONLY_ES5 = Object.entries(ES5)
  .map(
    ([object, members]) => `(function (object, kept) {
      Object.getOwnPropertyNames(object).forEach(function (name) { if (kept.indexOf(name) < 0) delete object[name]; });
    })(${object}, ${JSON.stringify(['constructor', 'length', 'name', ...members.split(/\s+/)])});`,
  )
  .join('\n');

test('the codec is ES5.1, and far below the limit of 40 KB', () => {
  expect(() => parse(SOURCE, { ecmaVersion: 5 })).not.toThrow();
  expect(Buffer.byteLength(SOURCE)).toBeLessThan(10_000);
});

describe.each([
  ['a script with only the built-ins of ES5.1', 'global', KEEP_ONLY_ES5, 'undefined'],
  ['a module, which is strict', 'module', '', 'function'],
])('as %s', (_, type, preparation, typeOfLater) => {
  let vm;
  const evaluate = (code, type = 'global') =>
    vm.unwrapResult(vm.evalCode(code, 'codec.js', { type })).consume(vm.dump);
  const call = (name, input) => JSON.parse(evaluate(`JSON.stringify(${name}(${JSON.stringify(input)}))`));
  const uplink = (bytes, fPort = DEVICE_PORT) => call('decodeUplink', { bytes: [...bytes], fPort });

  beforeAll(async () => {
    vm = (await getQuickJS()).newContext();
    evaluate(preparation);
    const exposed = 'Object.assign(globalThis, { decodeUplink, encodeDownlink, decodeDownlink });';
    evaluate(type === 'module' ? SOURCE + exposed : SOURCE, type);
  });
  afterAll(() => vm.dispose());

  function expected(bytes) {
    try {
      const { clockMs, ...data } = decodeUplink(bytes);
      if (clockMs >= Date.UTC(10_000, 0)) return { data, warnings: [expect.stringContaining('9999')] };
      const deviceTime = clockMs === undefined ? undefined : new Date(clockMs).toISOString();
      return { data: { ...data, deviceTime }, warnings: [] };
    } catch (error) {
      return { errors: [error.message] };
    }
  }

  test('the engine has later built-ins only where it should', () => {
    for (const later of ['Uint8Array', 'BigInt', 'Math.trunc', '"".padStart', '[].includes', 'Object.assign'])
      expect(evaluate(`typeof ${later}`)).toBe(typeOfLater);
  });

  test('any uplink, whole or damaged, is read or refused as the service does it', () => {
    check(
      fc.property(anyUplink, damage, (sent, spoil) => {
        for (const bytes of [encodeUplink(sent), spoil(encodeUplink(sent))])
          expect(uplink(bytes)).toEqual(expected(bytes));
      }),
    );
  });

  test('every first byte is read or refused likewise', () => {
    for (let head = 0; head < 256; head++) {
      const bytes = Uint8Array.of(head, ...Array(head & 1 ? 10 : 0).fill(0xff), 1, 2, 3, 4);
      expect(uplink(bytes)).toEqual(expected(bytes));
    }
  });

  test("the manual's uplink gives the manual's data", () => {
    const manual = read('docs/binary-forms.md');
    const [, hex] = /^## Uplinks$.*?```text\n(.*?)\n/ms.exec(manual);
    const [, json] = /^## The codec$.*?```json\n(.*?)```/ms.exec(manual);
    expect(uplink(bytesOf(hex)).data).toEqual(JSON.parse(json));
  });

  test('a TS003 request gives the time in UTC, also beside other answers', () => {
    // GPS second 1,167,264,018 is the start of 2017, just after the eighteenth leap second.
    const gps = Buffer.alloc(4);
    gps.writeUInt32LE(1_167_264_018);
    const data = { deviceTime: '2017-01-01T00:00:00.000Z', token: 11, answerRequired: true };
    expect(uplink([1, ...gps, 0x1b], 202).data).toEqual(data);
    expect(uplink([0, 1, 1, 2, 0, ...gps, 1, ...gps, 0x1b], 202).data).toEqual(data);
    expect(uplink([1, ...gps], 202).errors).toEqual(['uplink is cut short']);
    expect(uplink([9], 202).errors).toEqual([expect.stringContaining('TS003 command')]);
  });

  test('another port is named', () => {
    expect(uplink([0x21], 1)).toEqual({ errors: ["port 1 is not Trimtab's, which is 188"] });
    expect(call('decodeDownlink', { bytes: [1], fPort: 202 })).toEqual({
      data: {},
      warnings: [expect.stringContaining('202')],
    });
  });

  test('a frame goes down as its bytes, and back to hex', () => {
    check(
      fc.property(fc.uint8Array({ minLength: 1, maxLength: 242 }), (bytes) => {
        const frame = Buffer.from(bytes).toString('hex');
        const downlink = call('encodeDownlink', { data: { frame: frame.toUpperCase() } });
        expect(downlink).toEqual({ bytes: [...bytes], fPort: DEVICE_PORT });
        expect(call('decodeDownlink', downlink)).toEqual({ data: { frame } });
      }),
    );
    for (const data of [null, {}, ...['', '600', '6g', 60, '00'.repeat(243)].map((frame) => ({ frame }))])
      expect(call('encodeDownlink', { data })).toEqual({
        errors: [expect.stringContaining('frame must be')],
      });
  });
});
