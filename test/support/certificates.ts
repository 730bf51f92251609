import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A certificate and its key in PEM, made with `openssl`. Without an `issuer` it is an authority's own. */
export function makeCertificate(name: string, issuer?: { certificate: string; privateKey: string }) {
  const cwd = mkdtempSync(join(tmpdir(), 'trimtab-certificate-'));
  const openssl = (words: string) => execFileSync('openssl', words.split(' '), { cwd, stdio: 'pipe' });
  const request = `req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -subj /CN=${name}`;
  try {
    if (issuer) {
      writeFileSync(join(cwd, 'issuer'), issuer.certificate + issuer.privateKey);
      writeFileSync(join(cwd, 'names'), `subjectAltName=DNS:${name}`);
      openssl(`${request} -out request`);
      openssl('x509 -req -in request -CA issuer -set_serial 1 -days 2 -extfile names -out certificate');
    } else openssl(`${request} -x509 -days 2 -out certificate`);
    const read = (file) => readFileSync(join(cwd, file), 'utf8');
    return { certificate: read('certificate'), privateKey: read('key') };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
