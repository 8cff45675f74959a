export const titles = {
  rfc8896: 'Cost calendars',
  'rfc8896/3.3': 'Calendars and plain costs',
  'rfc8896/4.1': 'Calendars in the IRD',
  'rfc8896/4.3': 'Constraints',
  'rfc8896/5': 'Start time',
  'rfc8896/5.1': 'Requests and answers',
  'rfc8896/5.2': 'Endpoint calendars',
  'rfc8896/7': 'Security',
  'rfc8896/8': 'Encoding',
};
