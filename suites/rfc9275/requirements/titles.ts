export const titles = {
  rfc9275: 'Path vectors',
  'rfc9275/6.1': 'Element names',
  'rfc9275/6.2': 'The domain of elements',
  'rfc9275/6.3': 'Property names',
  'rfc9275/6.4': 'Bandwidths and persistent IDs',
  'rfc9275/6.5': 'The cost type',
  'rfc9275/6.6': 'Part IDs',
  'rfc9275/7.2': 'Multipart cost maps and endpoint costs',
  'rfc9275/9.2': 'With multi-cost',
  'rfc9275/9.3': 'On update streams',
  'rfc9275/9.4': 'With calendars',
  'rfc9275/11': 'Security',
};
