// Which faults of the reference server show in saved messages.

/** Beside those of the readers and the IRD: the rules on a head, and on messages that are held against each other. */
const BY_RFC = {
  rfc7285: `
    6.3/tag-follows-content 7.1.1/pid-defined 8.3.3/media-type 8.3.3/see-other 8.3.5/digest 8.5.2/invalid-value
    8.5.2/missing-field 8.5.2/syntax 8.5.3/overload 9.2.2/serves-get 9.2/directory 11.2.1.6/vtag 11.2.2/complete
    11.2.2/full-reach 11.2.2/longest-prefix 11.2.2/no-overlap 11.2.3.6/dependent-vtag 11.2.3.6/known-pids
    11.3.1.6/matches-full-map 11.3.1.6/only-asked-pids 11.3.1.6/only-asked-types 11.3.1.6/vtag
    11.3.2.3/refuses-constraints 11.3.2.3/unsupported-cost-type 11.3.2.6/constraints 11.3.2.6/dependent-vtag
    11.3.2.6/only-asked-pairs 11.4.1.3/refuses-empty-lists 11.4.1.3/refuses-unannounced 11.4.1.6/dependent-vtags
    11.4.1.6/every-endpoint 11.4.1.6/omits-undefined 11.4.1.6/only-asked 11.4.1.6/vtags-once 11.5.1.3/constraints
    11.5.1.3/refuses-both-empty 11.5.1.3/unsupported-cost-type 11.5.1.6/only-asked-pairs
  `,
  rfc8189: `
    4.1.2/arrays 4.1.2/indexed-constraints 4.1.2/or-constraints 4.1.3/empty-cost-type 4.1.3/repeats-types
  `,
  rfc8895: `
    5.1/stock-client 5.2/multipart-data-id 5.2/multipart-parts 5.2/patch-applies 5.3/control-offered
    5.3/stopped-description 6.1/media-type 6.3/announced-patches 6.5/no-incremental 6.6/bad-resource 6.6/missing-add
    6.6/status 6.6/value-needs-field 6.7.1/dependency-order 6.7.1/property-order 6.7.1/silent-after-stopped
    6.7.3/static-parts 7.6/status 7.6/success-status
  `,
  rfc8896: `
    3.3.1/no-null-slots 3.3/length 5.1.2/calendars 5.1.2/names 5.1.2/no-stray-attributes 5.1.2/repeated
    5.1.2/response-attributes 5.1.2/same-as-ird 5.1.2/single-when-false 5/start-time 5/weekday
  `,
  rfc9240: `
    6.2.2/pid-entities 7.6/all-properties 7.6/dependent-vtags 7.6/property-vtags 7.6/vtag-order
    7.6/vtag-order-elsewhere 8.3/no-properties 8.6/compact 8.6/dependent-vtags 8.6/invalid-entity
    8.6/invalid-property 8.6/missing-entities 8.6/no-wider-blocks 8.6/only-requested 8.7/pid-values
  `,
  rfc9241: `
    3.6/dependent-vtags 3.6/tag-follows-content 4.1/known-pids 4.1/map-tag 4.1/uses-map 5.3/list-required
    5.3/omits-unoffered 5.6/all-matches 5.6/invalid-capability 5.6/only-matches 5.6/whole-objects 6.1.1.2/asn-entity
    6.1.2.2/country-entity 6.1/subdivision-entity 6.2.2/property-value
  `,
  rfc9275: `
    7.2.3/refuses-unannounced 7.2.6/empty-without-vectors 7.2.6/invalid-requests 7.2.6/network-map-tag
  `,
  rfc9439: `
    3.1/same-source 4.1.2/non-negative 4.2.2/non-negative 4.3.2/non-negative 4.4.2/non-negative 4.4.2/percent
    4.5.2/whole-hops 5.1.2/non-negative 5.2.2/non-negative 5.3.2/non-negative 6.2/last-modified
  `,
  rfc9569: `
    2.2/sequence-numbers 3.1/patch-applies 5.2/announced-patches 6.2/error-body 6.2/error-status 6.2/invalid-id
    6.2/invalid-tag 6.2/missing-id 6.2/no-edge-to-itself 6.2/response 6.2/value-needs-field 6.2/view-uri
    7.2/absent-edges 7.2/edge-type 7.2/error-body 7.2/error-status 7.4.2/response 7.4.2/snapshot-without-tag
  `,
};

export const OTHER_RULES = Object.entries(BY_RFC).flatMap(([rfc, rules]) =>
  rules.match(/\S+/g).map((rule) => `${rfc}/${rule}`),
);

/** Faults against those rules that a file cannot pin down. */
export const BEYOND_FILES = [
  // Only probing tells a filter whose entry lacks "accepts" from a full map. The entry fails other rules.
  'map-filter-entry-accepts-missing',
  'map-filter-entry-accepts-renamed',
  // It takes other answers from the same moment to see that something is missing.
  'nothing-without-properties',
  'first-group-only',
  'logging-fields-must-match',
  // It takes a server to tell the cause of a refusal.
  'refuses-calendars',
  'refuses-unoffered',
  // These are about when something came.
  'gzip-holds-events',
  'costs-first-tag-last',
  'future-step-empty',
  'altopid-with-first-tag',
  // The request has its finding, and we do not judge what a stream does about it.
  'serves-post-outside-uses',
  // It fails the rule of RFC 7285 on error bodies.
  'bare-400-for-capability',
];
