// Throwaway certificates, for the tests and the sweep.
import { generateKeyPairSync } from 'node:crypto';
import forge from 'node-forge';

export interface Identity {
  cert: string;
  key: string;
}

const DAY = 86_400_000;
const LOOPBACK = [
  { type: 7, ip: '127.0.0.1' },
  { type: 2, value: 'localhost' },
];

let serial = 0;

/** Node makes the keys, since forge takes seconds for one. */
export function newKeys(): { privateKey: string; publicKey: string } {
  return generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs1', format: 'pem' },
  });
}

const sharedKeys = newKeys();

/** With no issuer it is an authority. */
export function issue(
  name: string,
  issuer?: Identity,
  { altNames = LOOPBACK, daysLeft = 1, keys = sharedKeys } = {},
): Identity {
  const { privateKey: key, publicKey } = keys;
  const cert = forge.pki.createCertificate();
  const subject = [{ name: 'commonName', value: name }];
  cert.publicKey = forge.pki.publicKeyFromPem(publicKey);
  cert.serialNumber = `0${++serial}`;
  cert.validity = { notBefore: new Date(Date.now() - 2 * DAY), notAfter: new Date(Date.now() + daysLeft * DAY) };
  cert.setSubject(subject);
  cert.setIssuer(issuer ? forge.pki.certificateFromPem(issuer.cert).subject.attributes : subject);
  cert.setExtensions(issuer ? [{ name: 'subjectAltName', altNames }] : [{ name: 'basicConstraints', cA: true }]);
  cert.sign(forge.pki.privateKeyFromPem(issuer?.key ?? key), forge.md.sha256.create());
  return { cert: forge.pki.certificateToPem(cert), key };
}
