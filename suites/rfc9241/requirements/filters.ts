import { must, notSeen, should } from '../../../harness/index.ts';

export const filterRequirements = [
  should('rfc9241/5.3/media-type', 'A filtered advertisement accepts application/alto-cdnifilter+json', {
    reading: 'The RFC drops the "alto-" in two places. An entry that does so too warns, and is sent what it announces.',
  }),
  should('rfc9241/5.3/list-required', 'A request with no "cdni-capabilities" is refused', {
    reading:
      'The RFC names no answer, so serving it only warns. A missing member or a wrong JSON type can get the code of ' +
      'RFC 7285 or E_INVALID_FIELD_VALUE, and is judged under section 8.5.2 of that RFC.',
  }),
  must('rfc9241/5.3/empty-list', 'An empty list gives the full advertisement', {
    keywords: [1],
    reading:
      'Objects with no footprints have to come too. We compare with the full advertisement that the tag names, or ' +
      'else with one of the same tag and meaning. An IRD need not list one, and then this stays untested.',
  }),
  must('rfc9241/5.3/repeated-entries', 'An entry that is sent twice counts once', {
    keywords: [2],
    reading: 'The same objects have to come, and as many times each.',
  }),
  must('rfc9241/5.3/omits-unoffered', 'A capability that the server does not offer is left out of the answer', {
    keywords: [3],
    reading:
      'Refusing a registered capability fails. An invented type or value can be refused. An advertised object with ' +
      'no footprints can come, as holding everywhere, or be left out, as having none to give.',
    unseen: notSeen('The server offers every registered capability, and refuses invented ones.'),
  }),

  must('rfc9241/5.6/invalid-capability', 'A null type, a null value or a value of another type is a value error', {
    keywords: [1, 2],
    reading:
      'The code is exactly E_INVALID_FIELD_VALUE. Another code, a refusal with no ALTO error, or an answer fails.',
  }),
  should('rfc9241/5.6/error-value', 'The error for an invalid capability names it in "value"', {
    keywords: [3],
    reading: 'The RFC does not say how, so any string will do.',
  }),
  must('rfc9241/5.6/all-matches', 'A filtered answer has every object that matches an entry of the request', {
    keywords: [4],
    reading:
      'An object matches if it has the type of one entry and all of its mandatory values. For logging that is the ' +
      'record type, and "fields" plays no part. We compare pairs of a capability value and a footprint value, so ' +
      'objects can be split or merged. The prose of section 5.7.1 names the wrong protocol.',
    unseen: notSeen('No object of the five types has a footprint, so none has to come.'),
  }),
  must('rfc9241/5.6/only-matches', 'A filtered answer has no object that matches no entry', {
    keywords: [5],
    reading:
      'A part of the values of an entry is not enough, but objects on the same footprints that match only together ' +
      'can come. What the whole advertisement lacks fails. Values of types that we do not know are not compared.',
    unseen: notSeen('The advertisement has no object that a filter of ours could leave out.'),
  }),
  should('rfc9241/5.6/whole-objects', 'A matching object comes with all its values, and not just those asked for', {
    unseen: notSeen('No object with footprints has more than one value.'),
  }),
  must('rfc9241/5.6/full-tag', 'Every filtered answer has the tag of the full advertisement', {
    keywords: [6],
    reading:
      'A tag that varies with the filter fails. It can name the full advertisement, and then has to be its tag. It ' +
      'can also name the filtered one, as in section 5.7.1: then it takes a full one with the same tag and meaning ' +
      'to show that they correspond.',
  }),
];
