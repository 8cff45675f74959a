import { once } from 'node:events';
import { createServer } from 'node:http';
import { judge } from '../../library/index.ts';
import { startServer } from '../../reference/server.ts';

/** With ALTO_WHOLE=1, each fault and variant meets every fixed check, and not just those of its own RFC. */
export const whole = Boolean(process.env.ALTO_WHOLE);

export const BASE = ['rfc7285', 'rfc9274'];

export async function judgeReference(server, { driven = false, ...options } = {}) {
  const { url, driverUrl, close } = await startServer(server);
  try {
    return await judge(url, { seed: 1, fuzzRuns: 0, ...(driven && { driver: driverUrl }), ...options });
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
