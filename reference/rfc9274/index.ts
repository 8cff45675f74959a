import { fault } from '../core/fault.ts';
import type { Rfc } from '../core/seams.ts';
import { extraCostType } from '../edits/index.ts';

export const rfc9274: Rfc = {
  faults: [
    fault(
      'mode-with-space',
      'rfc9274/3.2/mode-name',
      'A cost mode has a space',
      extraCostType('priv:per cent', 'routingcost'),
    ),
    fault(
      'unregistered-mode',
      'rfc9274/3.2/mode-registered',
      'A filter offers the mode "relative"',
      extraCostType('relative', 'routingcost'),
    ),
  ],
};
