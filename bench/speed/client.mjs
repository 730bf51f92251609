import { Agent, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

const agent = new Agent({ keepAlive: true, maxFreeSockets: Infinity });

/** On node:http, which takes less of the shared processors than fetch. */
export class Client {
  constructor(url, key) {
    this.url = url;
    this.key = key;
  }

  async send(method, path, body) {
    const headers = { authorization: `Bearer ${this.key}`, 'content-type': 'application/json' };
    const response = await new Promise((resolve, reject) =>
      request(this.url + path, { method, headers, agent }, resolve)
        .on('error', reject)
        .end(Buffer.isBuffer(body) || body === undefined ? body : JSON.stringify(body)),
    );
    const answer = await json(response);
    if (response.statusCode >= 300 || answer.rejected?.length) {
      const error = new Error(`${method} ${path}: ${JSON.stringify(answer).slice(0, 300)}`);
      throw Object.assign(error, { status: response.statusCode });
    }
    return answer;
  }

  async settle(pollMs = 100) {
    while ((await this.send('GET', '/v1/status')).pendingDevices > 0) await sleep(pollMs);
  }
}
