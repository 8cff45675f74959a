import { type Identity, issue, newKeys } from '../../tools/certificates.ts';

export const authority = issue('Test authority', undefined, { keys: newKeys() });
export const serverIdentity = issue('Test server', authority);
export const clientIdentity = issue('Test client', authority);

export const expired = (): Identity => issue('Expired', authority, { daysLeft: -1 });
export const misnamed = (): Identity => issue('Other', authority, { altNames: [{ type: 2, value: 'other.invalid' }] });
export const stranger = (): Identity => issue('Stranger');
