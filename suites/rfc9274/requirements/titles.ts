export const titles = {
  rfc9274: 'Cost modes',
  'rfc9274/3.1': 'Modes, metrics',
  'rfc9274/3.2': 'Mode names',
};
