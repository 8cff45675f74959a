import { Agent, request as send } from 'node:http';
import { startServer } from '../../reference/server.ts';
import { bodyOf, listening } from '../suite/judging.ts';
import { judgeWith, onFirstStream } from '../support/checks.ts';
import { ONE_MAP } from '../support/small-reference.ts';

export const isOpening = ({ url }) => url.endsWith('updates');
export const isControl = ({ url }) => url.startsWith('/control/');

export function parsed(body) {
  try {
    return JSON.parse(body) ?? {};
  } catch {
    return {};
  }
}

export const substreamsIn = (body) => Object.values(parsed(body).add ?? {});

function relay(answer, response) {
  response.writeHead(answer.statusCode, answer.headers).flushHeaders();
  answer.pipe(response);
}

/**
 * Judges the first stream of the reference server through a proxy. `front` gets each request with its body, and `pass(reply)`, which sends
 * it on and gives the answer to `reply`.
 */
export async function judgeThrough(front, { server, driven, before, checks, ...options } = {}) {
  const back = await startServer({ state: ONE_MAP, ...server });
  const agent = new Agent({ keepAlive: true });
  const handler = async (request, response) => {
    const body = await bodyOf(request);
    const pass = (reply = relay) => {
      const { method, headers } = request;
      const upstream = send(new URL(request.url, back.url), { method, headers, agent }, (answer) => {
        delete answer.headers['transfer-encoding'];
        if (answer.statusCode < 400) delete answer.headers.connection;
        answer.on('error', () => response.destroy());
        reply(answer, response);
      });
      upstream.on('error', () => response.destroy()).end(body);
      response.on('close', () => upstream.destroy());
    };
    front({ url: request.url, method: request.method, body, response, pass });
  };
  const settings = { seed: 1, fuzzRuns: 0, only: ['rfc8895'], skip: ['rfc8895/6.8'], ...options };
  return listening(handler, async (origin) => {
    await before?.(origin, back);
    return judgeWith(onFirstStream(checks), `${origin}/directory`, {
      ...settings,
      ...(driven && { driver: back.driverUrl }),
    });
  }).finally(back.close);
}

/** A front that answers some requests itself, with a bare status. */
export function refusing(applies, status) {
  return (exchange) => (applies(exchange) ? exchange.response.writeHead(status).end() : exchange.pass());
}

/** A front that changes the text of each event of a stream. */
export function editingEvents(edit) {
  return ({ pass }) =>
    pass((answer, response) => {
      if (answer.headers['content-type'] !== 'text/event-stream') return relay(answer, response);
      response.writeHead(answer.statusCode, answer.headers);
      let pending = '';
      answer.setEncoding('utf8').on('end', () => response.end());
      answer.on('data', (text) => {
        const events = (pending + text.replace(/^: keep-alive\n/gm, '')).split(/(?<=\n\n)/);
        pending = events.at(-1).endsWith('\n\n') ? '' : events.pop();
        response.write(events.map(edit).join(''));
      });
    });
}
