export const tool = { name: 'alto-conformance', version: '0.1.0' };
