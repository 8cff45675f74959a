import { type Fault, fuzzFault } from '../../core/fault.ts';
import type { Twist } from '../../core/seams.ts';
import { entriesOf, type Loose } from '../../edits/index.ts';
import { type Leaf, losing, onLeaves, onOperations, stepsOf, valueAt } from '../edits/patch-edits.ts';
import type { Operation } from '../services/diff.ts';

/** One that takes an awkward name or value, which only generated cases have. */
function wrongCopy(name: string, description: string, twist: Twist): Fault {
  return fuzzFault('always', name, 'rfc8895/6.7.2/copy-current', description, twist);
}

/** One that the fixed script shows too, with the other update stream right beside it. */
function plainlyWrongCopy(name: string, description: string, twist: Twist): Fault {
  return fuzzFault('always', name, ['rfc8895/6.7.2/copy-current', 'rfc8895/6.7.2/across-services'], description, twist);
}

function badPatch(name: string, description: string, twist: Twist): Fault {
  return fuzzFault('always', name, 'rfc8895/5.2/patch-applies', description, twist);
}

function removalOf(member: string, depth: number): (leaf: Leaf) => boolean {
  return ({ value, path }) => value === null && path[0] === member && path.length === depth + 1;
}

function onPatchedCosts(change: (cost: number) => unknown): Twist {
  return onLeaves(({ value }) => (typeof value === 'number' ? change(value) : value));
}

const isOnPrefix = (operation: Operation) => stepsOf(operation)[0] === 'network-map' && stepsOf(operation).length === 4;
const isOnRow = (operation: Operation) => stepsOf(operation)[0] === 'cost-map' && stepsOf(operation).length === 2;
const listOf = ({ path }: Operation) => path.slice(0, path.lastIndexOf('/'));

/** An index past the end is clamped, so that the patch always applies and only its result is wrong. */
function removingForwards(operations: Operation[], before: Loose): Operation[] {
  const isRemoval = (operation: Operation) => operation.op === 'remove' && isOnPrefix(operation);
  const lengths = new Map<string, number>();
  const removals = operations
    .filter(isRemoval)
    .toReversed()
    .map((operation) => {
      const steps = stepsOf(operation);
      const list = listOf(operation);
      const last = (lengths.get(list) ?? valueAt(before, steps.slice(0, -1)).length) - 1;
      lengths.set(list, last);
      return { ...operation, path: `${list}/${Math.min(Number(steps.at(-1)), last)}` };
    });
  return [...removals, ...operations.filter((operation) => !isRemoval(operation))];
}

/** Mistakes that code makes when it compares two maps and writes a patch. */
export const diffFaults = [
  plainlyWrongCopy(
    'removed-cost-kept',
    'A merge patch has no null for a removed cost',
    losing(removalOf('cost-map', 2)),
  ),
  plainlyWrongCopy(
    'removed-row-kept',
    'A merge patch has no null for a source that lost all its costs',
    losing(removalOf('cost-map', 1)),
  ),
  plainlyWrongCopy(
    'removed-pid-kept',
    'A merge patch has no null for a removed PID',
    losing(removalOf('network-map', 1)),
  ),
  plainlyWrongCopy(
    'removed-address-type-kept',
    'A merge patch has no null when a PID loses its last prefix of a type',
    losing(removalOf('network-map', 2)),
  ),
  plainlyWrongCopy(
    'list-as-delta',
    'When a list gains prefixes, a merge patch has only the new ones',
    onLeaves(({ value, old }) => {
      const gained = Array.isArray(value) && old ? value.filter((prefix) => !old.includes(prefix)) : [];
      return gained.length > 0 ? gained : value;
    }),
  ),
  plainlyWrongCopy(
    'shorter-list-unnoticed',
    'For merge patches, a list that lost only its last prefixes counts as unchanged',
    losing(({ value, old }) => Array.isArray(value) && !!old && value.every((prefix, index) => prefix === old[index])),
  ),
  plainlyWrongCopy(
    'zero-left-out',
    'A merge patch leaves out a cost of 0',
    losing(({ value }) => value === 0),
  ),
  plainlyWrongCopy(
    'zero-as-null',
    'A merge patch has null for a cost of 0',
    onPatchedCosts((cost) => cost || null),
  ),
  plainlyWrongCopy(
    'removed-zero-kept',
    'A merge patch has no null for a removed cost that was 0',
    losing(({ value, old }) => value === null && old === 0),
  ),
  wrongCopy(
    'proto-left-out',
    'A merge patch loses everything under a PID named "__proto__"',
    losing(({ path }) => path.includes('__proto__')),
  ),
  wrongCopy(
    'inherited-name-kept',
    'A merge patch has no null for a name that every object inherits, such as "constructor"',
    losing(({ value, path }) => value === null && (path.at(-1) ?? '') in Object.prototype),
  ),
  wrongCopy(
    'patch-rounds-costs',
    'A merge patch writes costs with two decimals',
    onPatchedCosts((cost) => Number(cost.toFixed(2))),
  ),
  wrongCopy(
    'patch-overflows-costs',
    'A merge patch writes whole costs as 32-bit integers',
    onPatchedCosts((cost) => (Number.isInteger(cost) ? cost | 0 : cost)),
  ),
  plainlyWrongCopy(
    'indexes-not-shifted',
    'A JSON Patch removes several prefixes from the front, by the indexes that they had at first',
    onOperations(removingForwards),
  ),
  plainlyWrongCopy(
    'always-appends',
    'A JSON Patch appends a prefix that the server inserted, so that later indexes are off',
    onOperations((operations) =>
      operations.map((each) => (each.op === 'add' && isOnPrefix(each) ? { ...each, path: `${listOf(each)}/-` } : each)),
    ),
  ),
  badPatch(
    'replace-for-add',
    'A JSON Patch uses "replace" for a cost that is new',
    onOperations((operations) =>
      operations.map((each) =>
        each.op === 'add' && typeof each.value === 'number' ? { ...each, op: 'replace' } : each,
      ),
    ),
  ),
  badPatch(
    'add-without-row',
    'A JSON Patch adds the costs of a new source without adding its row',
    onOperations((operations) =>
      operations.flatMap((each) =>
        each.op === 'add' && isOnRow(each)
          ? entriesOf(each.value).map(([dst, value]) => ({ ...each, path: `${each.path}/${dst}`, value }))
          : [each],
      ),
    ),
  ),
  badPatch(
    'remove-inside-removed',
    'A JSON Patch removes a row, and then each cost in it',
    onOperations((operations, before) =>
      operations.flatMap((each) => {
        const row = each.op === 'remove' && isOnRow(each) ? valueAt(before, stepsOf(each)) : {};
        return [each, ...Object.keys(row).map((dst) => ({ ...each, path: `${each.path}/${dst}` }))];
      }),
    ),
  ),
];
