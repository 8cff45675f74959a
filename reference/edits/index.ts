// Building blocks for faults and variants. The clean server uses none of them.

export * from './answers.ts';
export * from './directory.ts';
export * from './errors.ts';
export * from './replies.ts';
export * from './requests.ts';
export * from './states.ts';
export * from './values.ts';
export * from './which.ts';
