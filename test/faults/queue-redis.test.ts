import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { freePort } from '../../apps/cli/src/free-port.js';
import { eventually } from '../support/client.js';
import { hasRedis } from '../support/redis.js';
import { startProxy } from '../support/tcp-proxy.js';
import { HEALTHY, refusal, Scene } from './queue-scene.js';
import { makeCertificate, startCluster, startNode, startSentinel, whenInStep } from './redis-servers.js';

const withRedis = hasRedis ? test.concurrent : test.skip;
const PASSWORD = 'p@ss/hunter2,';
const LOGIN = `:${encodeURIComponent(PASSWORD)}@`;

/** Like a DNS name: a change of `target` moves only the connections that are made afterwards. */
async function startEndpoint(scene: Scene, target?) {
  const server = createServer((client) => {
    if (!endpoint.target) return client.destroy();
    pipeline(client, connect(endpoint.target.port, '127.0.0.1'), client, () => undefined);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  scene.atEnd(() => server.close());
  const endpoint = { target, address: `127.0.0.1:${server.address().port}` };
  return endpoint;
}

withRedis(
  'a cluster is found behind a plain URL, even after the start, and outlives the node that was named',
  Scene.of(async (scene) => {
    const endpoint = await startEndpoint(scene);
    const [service, { home, replica }] = await Promise.all([
      scene.serve({ REDIS_URL: `redis://${endpoint.address}` }),
      startCluster(scene),
    ]);
    endpoint.target = home;
    await scene.expectWork(service);

    await home.kill();
    await scene.expectWork(service);
    expect(await replica.call('ROLE')).toContain('master');
    await service.expectCleanStop();
  }),
);

withRedis(
  'a cluster is named by several nodes, with TLS and a password',
  Scene.of(async (scene) => {
    const certificate = makeCertificate(scene);
    const { nodes } = await startCluster(scene, { certificate, password: PASSWORD });
    const hosts = `127.0.0.1:${await freePort()},${nodes[0].address}`;
    const env = { REDIS_URL: `rediss+cluster://${LOGIN}${hosts}`, NODE_EXTRA_CA_CERTS: certificate.file };
    const service = await scene.serve(env);
    await scene.expectWork(service);
    expect(await service.health()).toEqual(HEALTHY);

    const health = (changes) => scene.spawn(['health', '--role', 'worker'], { ...env, ...changes }).ended;
    expect(await health({ REDIS_URL: `rediss+cluster://:wrong@${hosts}` })).toEqual(refusal(/WRONGPASS/));
    expect(await health({ NODE_EXTRA_CA_CERTS: '' })).toEqual(refusal(/certificate/));
    await service.expectCleanStop();
  }),
);

withRedis(
  'sentinels lead to the primary, and to the next when it dies, with TLS and passwords',
  Scene.of(async (scene) => {
    const certificate = makeCertificate(scene);
    const access = { certificate, password: PASSWORD, sentinelPassword: 'watch' };
    const { primary, replica, sentinel } = await startSentinel(scene, access);
    const start = `rediss+sentinel://${LOGIN}127.0.0.1:${await freePort()},${sentinel.address}`;
    const env = {
      REDIS_URL: `${start}/fleet/2?sentinelPassword=watch`,
      NODE_EXTRA_CA_CERTS: certificate.file,
    };
    const service = await scene.serve(env);
    await scene.expectWork(service);

    await primary.kill();
    await scene.expectWork(service);
    expect(await replica.call('INFO keyspace')).toMatch(/db2:/);
    expect(await service.health()).toEqual(HEALTHY);

    const health = (REDIS_URL) => scene.spawn(['health', '--role', 'worker'], { ...env, REDIS_URL }).ended;
    expect(await health(`${start}/other?sentinelPassword=watch`)).toEqual(
      refusal(/know no primary of the name/),
    );
    expect(await health(env.REDIS_URL.replace(LOGIN, ':wrong@'))).toEqual(refusal(/WRONGPASS/));
    expect(await health(`${start}/fleet`)).toEqual(refusal(/NOAUTH/));
    expect(await health(`rediss://:watch@${sentinel.address}`)).toEqual(refusal(/redis\+sentinel:\/\//));
    await service.expectCleanStop();
    expect(service.output.stderr).not.toContain('hunter2');
  }),
);

withRedis(
  'work goes on when the primary is demoted and keeps its connections',
  Scene.of(async (scene) => {
    const first = await startNode(scene);
    const second = await startNode(scene, [`replicaof 127.0.0.1 ${first.port}`]);
    // Earlier releases use these keys on a single server, and a login may be confined to them.
    for (const { call } of [first, second]) await call('ACL SETUSER fleet on >secret ~trimtab:* +@all');
    const endpoint = await startEndpoint(scene, first);
    const service = await scene.serve({ REDIS_URL: `redis://fleet:secret@${endpoint.address}/1?family=4` });
    await scene.expectWork(service);

    await whenInStep(second);
    await second.call('REPLICAOF NO ONE');
    await first.call(`REPLICAOF 127.0.0.1 ${second.port}`);
    await service.logged(/READONLY|read-only replica/);
    endpoint.target = second;
    await scene.expectWork(service);
    await service.logged(/reachable again/);
  }),
);

withRedis(
  'work goes on after Redis hangs or goes silent for good, and SIGTERM ends the service during a hang',
  Scene.of(async (scene) => {
    const proxy = await startProxy((await startNode(scene)).port);
    scene.atEnd(proxy.close);
    const service = await scene.serve({ REDIS_URL: `redis://127.0.0.1:${proxy.port}` });
    proxy.hang();
    const [worker, api] = await Promise.all([service.health(), service.health('--role', 'api')]);
    expect([worker, api]).toEqual([refusal(/REDIS_URL.*No answer/), HEALTHY]);
    await service.logged(/No answer.*queue is not reachable/);
    proxy.resume();
    await scene.expectWork(service);

    proxy.split();
    await scene.expectWork(service);
    await eventually(() => service.output.stderr.match(/reachable again/g)?.length >= 2);

    proxy.hang();
    await service.expectCleanStop();
  }),
);
