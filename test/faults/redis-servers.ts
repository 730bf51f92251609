// Replicas, clusters and sentinels on loopback.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { freePort } from '../../apps/cli/src/free-port.js';
import { eventually } from '../support/client.js';
import type { Scene } from './queue-scene.js';

/** A certificate for 127.0.0.1 that is its own authority. */
export function makeCertificate({ folder }: Scene) {
  const [file, keyFile] = [join(folder, 'redis.crt'), join(folder, 'redis.key')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=redis';
  const more = ['-addext', 'subjectAltName=IP:127.0.0.1', '-out', file, '-keyout', keyFile];
  execFileSync('openssl', [...request.split(' '), ...more], { stdio: 'ignore' });
  return { file, keyFile };
}

/** One server with the given lines of configuration, and `call` to send it a command. */
export async function startNode(scene: Scene, lines = [], { password, certificate, flags = [] } = {}) {
  const port = await freePort();
  const listening = certificate
    ? ['port 0', `tls-port ${port}`, 'tls-auth-clients no', 'tls-replication yes', 'tls-cluster yes'].concat(
        `tls-cert-file "${certificate.file}"`,
        `tls-key-file "${certificate.keyFile}"`,
        `tls-ca-cert-file "${certificate.file}"`,
      )
    : [`port ${port}`];
  const data = flags.includes('--sentinel')
    ? []
    : ['save ""', `dbfilename ${port}.rdb`, 'repl-diskless-sync-delay 0', `masterauth "${password ?? ''}"`];
  const file = join(scene.folder, `${port}.conf`);
  const settings = ['bind 127.0.0.1', `requirepass "${password ?? ''}"`, ...listening, ...data, ...lines];
  writeFileSync(file, `${settings.join('\n')}\n`);

  const server = spawn('redis-server', [file, ...flags], { cwd: scene.folder });
  const closed = once(server, 'close');
  const kill = () => (server.kill('SIGKILL'), closed);
  scene.atEnd(kill);
  let log = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => (log += chunk));
  await eventually(() => {
    if (server.exitCode !== null) throw new Error(`redis-server did not start:\n${log}`);
    return /ready to accept connections|sentinel id is/i.test(log);
  });
  const tls = certificate && { ca: readFileSync(certificate.file) };
  const client = new Redis({ host: '127.0.0.1', port, password, tls });
  client.on('error', () => undefined);
  scene.atEnd(() => client.disconnect());
  const call = (command: string) => client.call(...(command.split(' ') as [string]));
  return { port, address: `127.0.0.1:${port}`, call, kill };
}

export const whenInStep = (replica) =>
  eventually(async () => /master_link_status:up/.test(await replica.call('INFO replication')));

/** Three primaries that share the slots. `home` holds the queues, and has a replica. */
export async function startCluster(scene: Scene, access = {}) {
  const nodes = [];
  for (let i = 0; i < 4; i++) {
    const busPort = await freePort();
    const lines = ['cluster-enabled yes', `cluster-port ${busPort}`, `cluster-config-file ${busPort}.nodes`];
    nodes.push({ ...(await startNode(scene, [...lines, 'cluster-node-timeout 2000'], access)), busPort });
  }
  const [replica, ...primaries] = nodes;
  const share = Math.ceil(16_384 / 3);
  for (const [i, { call, port, busPort }] of primaries.entries()) {
    await call(`CLUSTER ADDSLOTSRANGE ${i * share} ${Math.min((i + 1) * share, 16_384) - 1}`);
    await call(`CLUSTER SET-CONFIG-EPOCH ${i + 1}`);
    await replica.call(`CLUSTER MEET 127.0.0.1 ${port} ${busPort}`);
  }
  const home = primaries[Math.floor((await replica.call('CLUSTER KEYSLOT trimtab')) / share)];
  const homeId = await home.call('CLUSTER MYID');
  await eventually(() => replica.call(`CLUSTER REPLICATE ${homeId}`).catch(() => false));
  await whenInStep(replica);
  for (const { call } of nodes) {
    await eventually(async () => /cluster_state:ok/.test(await call('CLUSTER INFO')));
    await eventually(async () => (await call('CLUSTER NODES')).includes(`slave ${homeId}`));
  }
  return { nodes, home, replica };
}

/** A primary and its replica, which one sentinel watches under the name `fleet`. */
export async function startSentinel(scene: Scene, { sentinelPassword, ...access }) {
  const primary = await startNode(scene, [], access);
  const replica = await startNode(scene, [`replicaof 127.0.0.1 ${primary.port}`], access);
  await whenInStep(replica);
  const lines = [
    `sentinel monitor fleet 127.0.0.1 ${primary.port} 1`,
    `sentinel auth-pass fleet "${access.password}"`,
    'sentinel down-after-milliseconds fleet 2000',
    'sentinel failover-timeout fleet 5000',
  ];
  const sentinel = await startNode(scene, lines, {
    ...access,
    password: sentinelPassword,
    flags: ['--sentinel'],
  });
  await eventually(async () =>
    /master-link-status\W+ok/.test(JSON.stringify(await sentinel.call('SENTINEL REPLICAS fleet'))),
  );
  return { primary, replica, sentinel };
}
