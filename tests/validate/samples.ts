import { validate } from '../../library/index.ts';

export const TYPE = {
  directory: 'application/alto-directory+json',
  map: 'application/alto-networkmap+json',
  costs: 'application/alto-costmap+json',
  filter: 'application/alto-costmapfilter+json',
  error: 'application/alto-error+json',
  control: 'application/alto-updatestreamcontrol+json',
  merge: 'application/merge-patch+json',
};

export const TAG = { 'resource-id': 'towns', tag: 'v1' };
export const ROUTING = { 'cost-metric': 'routingcost', 'cost-mode': 'numerical' };

export const map = (more = {}) => ({
  meta: { vtag: TAG },
  'network-map': { oslo: { ipv4: ['192.0.2.0/24'] }, rest: { ipv4: ['0.0.0.0/0'], ipv6: ['::/0'] }, ...more },
});

export const costs = (rows = { oslo: { rest: 5 } }, meta = {}) => ({
  meta: { 'dependent-vtags': [TAG], 'cost-type': ROUTING, ...meta },
  'cost-map': rows,
});

export const directory = (resources = {}) => ({
  meta: { 'default-alto-network-map': 'towns', 'cost-types': { routing: ROUTING } },
  resources: {
    towns: { uri: '/towns', 'media-type': TYPE.map },
    costs: {
      uri: '/costs',
      'media-type': TYPE.costs,
      uses: ['towns'],
      capabilities: { 'cost-type-names': ['routing'] },
    },
    lookup: {
      uri: '/lookup',
      'media-type': 'application/alto-endpointprop+json',
      accepts: 'application/alto-endpointpropparams+json',
      capabilities: { 'prop-types': ['towns.pid'] },
    },
    filter: {
      uri: '/filter',
      'media-type': TYPE.costs,
      accepts: TYPE.filter,
      uses: ['towns'],
      capabilities: { 'cost-type-names': ['routing'] },
    },
    ...resources,
  },
});

/** Its one fault is the cost "five". */
export const TEXT_COST = costs({ oslo: { oslo: 1, rest: 'five' } });

export const json = (value) => (typeof value === 'string' ? value : JSON.stringify(value, null, 2));

export const response = (type, body, status = '200 OK') =>
  `HTTP/1.1 ${status}\r\nContent-Type: ${type}\r\n\r\n${json(body)}\n`;

export const post = (path, type, body) =>
  `POST ${path} HTTP/1.1\r\nHost: alto.example\r\nContent-Type: ${type}\r\n\r\n${json(body)}\n`;

export const event = (name, data) => `event: ${name}\n${json(data).replace(/^/gm, 'data: ')}\n\n`;
export const OPENING = event(TYPE.control, { 'control-uri': null });

export const har = (...responses) =>
  json({
    log: {
      entries: responses.map(([type, content]) => ({
        request: { method: 'GET', url: 'http://alto.example/costs', headers: [] },
        response: { status: 200, headers: [{ name: 'Content-Type', value: type }], content },
      })),
    },
  });

/** Each body is a file of its own, named "a", "b" and so on. */
export const judge = (bodies, options = {}) =>
  validate(
    bodies.map((body, at) => ({ name: String.fromCharCode(97 + at), body })),
    options,
  );

/** The rule of each finding, after the name of its file. */
export const rulesIn = ({ findings }) => findings.map(({ file, requirement }) => `${file} ${requirement}`);

/** The text of the file from the place of a finding to the end of that line. */
export const textAt = (text, { line, column }) => text.split(/\r\n|\n/)[line - 1].slice(column - 1);
