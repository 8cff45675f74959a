// One edit at any place of a message. Most edits break it, and some leave it valid.
import fc from 'fast-check';

const VALUES = [null, true, 0, -1, 1.5, 7, '', 'x', 'priv:', [], ['x'], [1], [[]], {}, { x: 1 }];
const INSERTS = ['.', ':', '/', ' ', '0', '9', 'A', 'g', 'é', '::', '#', 'x'.repeat(33)];

const isContainer = (value) => typeof value === 'object' && value !== null;

function placesIn(container) {
  return Object.entries(container).flatMap(([key, value]) => [
    { container, key },
    ...(isContainer(value) ? placesIn(value) : []),
  ]);
}

function respell(text, { at, insert, cuts }) {
  const index = at % (text.length + 1);
  return text.slice(0, index) + (cuts ? text.slice(index + 1) : insert + text.slice(index));
}

const remove = ({ container, key }) => (Array.isArray(container) ? container.splice(key, 1) : delete container[key]);

const EDITS = {
  remove,
  replace({ container, key }, { value }) {
    container[key] = structuredClone(value);
  },
  respellValue({ container, key }, choices) {
    const value = container[key];
    container[key] = typeof value === 'string' ? respell(value, choices) : JSON.stringify(value);
  },
  respellKey({ container, key }, choices) {
    const value = container[key];
    remove({ container, key });
    if (!Array.isArray(container)) container[respell(key, choices)] = value;
  },
  addSibling({ container, key }, { value }) {
    if (Array.isArray(container)) container.push(container[key]);
    else container['x-unknown'] = structuredClone(value);
  },
};

const choices = fc.noBias(
  fc.record({
    edit: fc.constantFrom(...Object.keys(EDITS), 'replace', 'respellValue'),
    place: fc.nat(9999),
    at: fc.nat(99),
    value: fc.constantFrom(...VALUES),
    insert: fc.constantFrom(...INSERTS),
    cuts: fc.boolean(),
  }),
);

export function edited(valid) {
  return fc.tuple(valid, choices).map(([message, chosen]) => {
    const holder = { message: JSON.parse(JSON.stringify(message)) };
    const places = placesIn(holder);
    EDITS[chosen.edit](places[chosen.place % places.length], chosen);
    return holder.message ?? {};
  });
}
