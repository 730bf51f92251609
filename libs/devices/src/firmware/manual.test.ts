// The worked examples of docs/binary-forms.md. codec.test.ts reads its uplink.
import { createHmac } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeFrames, deriveDeviceKey, encodeSignedFrames } from './index.js';

const MANUAL = readFileSync(join(__dirname, '../../../../docs/binary-forms.md'), 'utf8');
const hmac = (key, data) => createHmac('sha256', key).update(data).digest();
const bytes = (hex) => Uint8Array.from(Buffer.from(hex.replaceAll(' ', ''), 'hex'));

function framesUnder(heading) {
  const [, example] = new RegExp(`^## ${heading}$.*?\`\`\`text\\n(.*?)\\n\\|`, 'ms').exec(MANUAL);
  return example.split('\n').map(bytes);
}

test("the manual's key is its secret's, and its plain and signed frames hold the same update", () => {
  const update = decodeFrames('mcp79410', framesUnder('Plain frames'));
  expect(update).toMatchObject({
    version: 4,
    shiftMs: -412,
    rtcWrites: [{ address: 8, mask: 0xff, value: 0x94 }],
  });

  const [, secret, deviceId, keyHex] = /^SECRET=(\w+)\nprintf '.*' (\w+) .*\n# (\w+)$/m.exec(MANUAL);
  const key = deriveDeviceKey(bytes(secret), deviceId, hmac);
  expect(key).toEqual(bytes(keyHex));
  expect(encodeSignedFrames({ deviceId, part: 'mcp79410', key }, update, hmac, 11)).toEqual(
    framesUnder('Signed frames'),
  );
});
