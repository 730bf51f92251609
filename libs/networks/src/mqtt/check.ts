import { InputError } from '#calibration';
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import type { BrokerSettings } from '../settings.js';

const PEM_BLOCK = /-----BEGIN [^]*?(?=-----BEGIN |$)/g;

function attempt<Result>(field: string, reason: string, read: () => Result): Result {
  try {
    return read();
  } catch {
    throw new InputError(`broker.${field}`, reason);
  }
}

/** Anything else is refused, a private key above all: these fields are shown to those who read the settings. */
function firstCertificate(field: string, pem: string): X509Certificate {
  return attempt(field, 'must hold certificates in PEM, with their line breaks, and nothing else', () => {
    const [first] = (pem.match(PEM_BLOCK) ?? []).map((block) => new X509Certificate(block));
    return first ?? new X509Certificate('');
  });
}

/** Refuses settings with which no connection could work. */
export function checkBroker(broker: BrokerSettings): void {
  const { ca, certificate, privateKey } = broker;
  const url = new URL(broker.url);
  if (url.pathname.length > 1)
    throw new InputError('broker.url', 'must have no path: topics begin with `scope`');
  if (broker.password !== undefined && broker.username === undefined) {
    throw new InputError('broker.username', 'is needed with a password');
  }
  if (url.protocol !== 'mqtts:' && (ca ?? certificate ?? privateKey) !== undefined) {
    throw new InputError('broker.url', 'must begin with mqtts:// if certificates are given');
  }
  if (ca !== undefined) firstCertificate('ca', ca);
  if (certificate === undefined && privateKey === undefined) return;
  if (certificate === undefined) throw new InputError('broker.certificate', 'is needed with a private key');
  if (privateKey === undefined) throw new InputError('broker.privateKey', 'is needed with a certificate');

  const own = firstCertificate('certificate', certificate);
  const key = attempt('privateKey', 'must be a private key in PEM, with no passphrase', () =>
    createPrivateKey(privateKey),
  );
  if (!own.checkPrivateKey(key)) throw new InputError('broker.privateKey', "is not the certificate's key");
  attempt('certificate', 'is too weak for TLS, or of a kind that TLS does not take', () =>
    createSecureContext({ cert: certificate, key: privateKey }),
  );
}
