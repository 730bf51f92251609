import {
  overlappingSecrets,
  resolveTarget,
  type TargetRules,
  type Webhook,
  type WebhookDelivery,
} from '#fleet';
import { requestPinned } from '#networks';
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
  const headers = {
    'content-type': 'application/json',
    'webhook-id': id,
    'webhook-timestamp': Math.floor(now.getTime() / 1000),
    'webhook-signature': signers.map(({ secret }) => new Signer(secret).sign(id, now, payload)).join(' '),
  };
  const response = await requestPinned(
    target,
    addresses,
    { method: 'POST', headers, body: payload },
    deadline,
  );
  response.destroy();
  return { status: response.statusCode!, retryAfter: response.headers['retry-after'] };
}
