export const titles = {
  rfc9241: 'CDNI advertisements',
  'rfc9241/3.5': 'Dependencies',
  'rfc9241/3.6': 'Advertisements',
  'rfc9241/4.1': 'PID footprints',
  'rfc9241/5.3': 'Capability filters',
  'rfc9241/5.6': 'Filtered answers',
  'rfc9241/6.1': 'Footprints as entities',
  'rfc9241/6.2': 'Capabilities as properties',
  'rfc9241/8': 'Security',
};
