import { check, eachDirectory } from '../../../harness/index.ts';
import { costTypesIn, FROM_THE_IRD, judgeRegistration, judgeSpelling, TOKEN } from '../../rfc7285/index.ts';

/** A snapshot of the registry. */
const MODES = ['numerical', 'ordinal', 'array'];

export const costModeChecks = [
  check(
    'rfc9274/3.2/mode-name',
    eachDirectory,
    {
      sends: FROM_THE_IRD,
      expects: 'A well-spelt, registered mode in each cost type that an IRD defines.',
      also: ['rfc9274/3.2/mode-registered'],
    },
    (directory, { expect }) => {
      const { recorder } = expect.of(directory);
      for (const [typeName, type] of costTypesIn(directory)) {
        const name = type && {
          what: 'the cost mode',
          text: type.mode,
          path: ['meta', 'cost-types', typeName, 'cost-mode'],
        };
        if (name && judgeSpelling(recorder, expect.id, name, TOKEN))
          judgeRegistration(recorder, 'rfc9274/3.2/mode-registered', name, MODES);
      }
    },
  ),
];
