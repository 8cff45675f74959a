export const titles = {
  rfc8189: 'Multi-cost',
  'rfc8189/3.2': 'Older clients',
  'rfc8189/4.1': 'Several cost types at once',
  'rfc8189/4.2': 'Endpoint costs',
};
