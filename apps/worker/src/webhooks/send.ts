import {
  overlappingSecrets,
  resolveTarget,
  type TargetRules,
  type Webhook,
  type WebhookDelivery,
} from '#fleet';
import http from 'node:http';
import https from 'node:https';
import { Webhook as Signer } from 'standardwebhooks';

interface Answer {
  status: number;
  retryAfter: string | undefined;
}

/** Posts one signed delivery. `deadline` covers the look-up too. No redirect is followed. */
export async function send(
  webhook: Pick<Webhook, 'url' | 'secret' | 'oldSecrets'>,
  { id, payload }: Pick<WebhookDelivery, 'id' | 'payload'>,
  rules: TargetRules,
  deadline: AbortSignal,
): Promise<Answer> {
  const target = new URL(webhook.url);
  const addresses = await resolveTarget(target, rules, deadline);
  const now = new Date();
  const signers = [webhook, ...overlappingSecrets(webhook, now.getTime())];
  const options: http.RequestOptions & { autoSelectFamily: true } = {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      'user-agent': 'Trimtab',
      'webhook-id': id,
      'webhook-timestamp': Math.floor(now.getTime() / 1000),
      'webhook-signature': signers.map(({ secret }) => new Signer(secret).sign(id, now, payload)).join(' '),
    },
    // The addresses that were checked: the name might resolve to others a moment later.
    lookup: (_hostname, _options, found) => found(null, addresses),
    autoSelectFamily: true,
    agent: false,
    signal: deadline,
  };
  return new Promise((resolve, reject) => {
    const request = (target.protocol === 'https:' ? https : http).request(target, options, (response) => {
      resolve({ status: response.statusCode!, retryAfter: response.headers['retry-after'] });
      response.destroy();
    });
    request.on('error', reject).end(payload);
  });
}
