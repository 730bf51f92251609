// Node reads further authorities only as it starts, so the calls are made by a process of their own.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { makeCertificate } from '../support/certificates.js';
import { ChirpStack } from '../support/lorawan/chirpstack.js';
import { euiOf } from '../support/lorawan/rig.js';
import { ThingsStack } from '../support/lorawan/things-stack.js';

const EUI = euiOf(1);

const CALLER = `
  import { networkOf } from '#networks';
  const toLoopback = async () => [{ address: '127.0.0.1', family: 4 }];
  const address = { applicationId: 'meters', deviceId: 'eui-${EUI}' };
  const list = ({ type, ...api }) => networkOf({ type }).queueByApi(api, toLoopback, '${EUI}', address).list();
  const calls = JSON.parse(process.argv[1]).map((call) => list(call).then(() => 'listed', (error) => error.message));
  console.log(JSON.stringify(await Promise.all(calls)));`;

test("each API's certificate is checked against the name in its URL, not the address that is connected to", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'trimtab-tls-'));
  const authority = makeCertificate('authority');
  const authorityFile = join(folder, 'authority.crt');
  writeFileSync(authorityFile, authority.certificate);
  const { certificate: cert, privateKey: key } = makeCertificate('lorawan.test', authority);
  const tls = { cert: Buffer.from(cert), key: Buffer.from(key) };
  const servers = {
    chirpstack: await new ChirpStack().listen(tls),
    'things-stack': await new ThingsStack().listen(tls),
  };

  async function outcomes(name, trustedFile) {
    const calls = Object.entries(servers).map(([type, { url, key }]) => ({
      type,
      key,
      url: url.replace('127.0.0.1', name),
    }));
    const env = {
      ...process.env,
      NODE_EXTRA_CA_CERTS: trustedFile,
      GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: undefined,
    };
    const args = ['--input-type=module', '--eval', CALLER, JSON.stringify(calls)];
    return JSON.parse((await promisify(execFile)(process.execPath, args, { env })).stdout);
  }

  try {
    for (const server of Object.values(servers))
      await server.join({ devEui: EUI, meter: { nowMs: Date.now() } });
    const refused = [expect.stringMatching(/certificate/), expect.stringMatching(/CERT|UNABLE_TO_VERIFY/)];
    expect(await outcomes('lorawan.test', authorityFile)).toEqual(['listed', 'listed']);
    expect(await outcomes('other.test', authorityFile)).toEqual(refused);
    expect(await outcomes('lorawan.test', undefined)).toEqual(refused);
    expect(Object.values(servers).map(({ calls }) => calls)).toEqual([['list'], ['list']]);
  } finally {
    for (const server of Object.values(servers)) server.stop();
    rmSync(folder, { recursive: true });
  }
});
