import { InputError } from '#calibration';

/** A failure in words for the broker's owner. It holds no credential, and no text that the broker chose. */
export class BrokerError extends Error {
  override readonly name = 'BrokerError';
}

const NOT_SIGNED_BY_CA = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|CERT_SIGNATURE_FAILURE/;

const CAUSES: [code: RegExp, words: string][] = [
  [/^(ENOTFOUND|EAI_)/, "The broker's name could not be resolved"],
  [/^ECONNREFUSED/, "Nothing listens at the broker's address"],
  [/^(ETIMEDOUT|EHOSTUNREACH|ENETUNREACH)/, 'The broker could not be reached'],
  [/^(ECONNRESET|EPIPE|ERR_STREAM)/, 'The broker closed the connection'],
  [NOT_SIGNED_BY_CA, "The broker's certificate is not signed by `ca`, or without one by a public authority"],
  [/^ERR_TLS_CERT_ALTNAME/, "The broker's certificate is not for the host in `url`"],
  [/^CERT_(HAS_EXPIRED|NOT_YET_VALID)/, "The broker's certificate has expired or is not yet valid"],
  [/ALERT_CERTIFICATE_REQUIRED/, 'The broker requires a client certificate'],
  [/ALERT_(UNKNOWN_CA|\w*CERTIFICATE|DECRYPT_ERROR)/, 'The broker refused the client certificate'],
  [/^ERR_(SSL|TLS|OSSL)|CERT/, 'The TLS handshake with the broker failed'],
];

/** The reason codes that a user can act on: those of 3.1.1 are below 128. */
const REASONS: Record<number, string> = {
  1: 'unsupported protocol version',
  2: 'client id not accepted',
  3: 'server unavailable',
  4: 'bad user name or password',
  5: 'not authorised',
  132: 'unsupported protocol version',
  133: 'client id not accepted',
  134: 'bad user name or password',
  135: 'not authorised',
  136: 'server unavailable',
  137: 'server busy',
  138: 'banned',
  139: 'server shutting down',
  142: 'another client has taken over the session',
  143: 'topic filter not accepted',
  144: 'topic not accepted',
  149: 'packet too large',
  151: 'quota exceeded',
  158: 'shared subscriptions are not supported',
  162: 'wildcards are not supported',
};

export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | undefined)?.code;
}

/** `what` the broker did, with its reason code. */
export function refusal(what: string, code: number): BrokerError {
  return new BrokerError(`The broker ${what}: ${REASONS[code] ?? 'no reason given'} (code ${code})`);
}

/** An error of the guard, the socket or the MQTT client. */
export function explained(error: unknown): BrokerError {
  if (error instanceof BrokerError) return error;
  if (error instanceof InputError) return new BrokerError(`The broker's ${error.message}`);
  const code = codeOf(error);
  if (typeof code === 'string') {
    const [, words = 'The connection to the broker failed'] =
      CAUSES.find(([codes]) => codes.test(code)) ?? [];
    return new BrokerError(`${words} (${code})`);
  }
  const isSilence = /keepalive timeout/i.test(String(error));
  return new BrokerError(isSilence ? 'The broker stopped answering' : 'The broker does not keep to MQTT');
}
