import { once } from 'node:events';
import { createServer } from 'node:http';
import { startServer } from '../../reference/server.ts';
import { allChecks } from '../../suites/index.ts';
import { judgeWith } from '../support/checks.ts';

export const BASE = ['rfc7285', 'rfc9274'];

export async function judgeReference(server, { driven = false, checks = allChecks, ...options } = {}) {
  const { url, driverUrl, close } = await startServer(server);
  try {
    return await judgeWith(checks, url, { seed: 1, fuzzRuns: 0, ...(driven && { driver: driverUrl }), ...options });
  } finally {
    await close();
  }
}

export async function listening(handler, work) {
  const server = createServer(handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    return await work(`http://127.0.0.1:${server.address().port}`);
  } finally {
    server.close();
    server.closeAllConnections();
  }
}

export const withStatus = (result, ...statuses) =>
  result.requirements.filter(({ status }) => statuses.includes(status)).map(({ id }) => id);

export const requirement = (result, id) => result.requirements.find((each) => each.id === id);

/** Each failure with its first message, which makes a wrong one easy to read. */
export const problems = (result) =>
  result.requirements
    .filter(({ status }) => status === 'fail' || status === 'error')
    .map(({ id, findings, reason }) => `${id}: ${findings[0]?.message ?? reason}`);

export async function bodyOf(request) {
  const chunks = [];
  for await (const chunk of request) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}
