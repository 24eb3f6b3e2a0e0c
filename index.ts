// The public interface. Everything here is kept compatible, so export only what users need.
export * from './benchmarks/index.js';
export { type ReportOptions, writeReport } from './reports/index.js';
export { readTable, type Table, type TableOptions } from './solver/files/table.js';
export * from './solver/index.js';
export * from './solver/setup/index.js';
export type { Judging } from './verification/harness/judging.js';
export * from './verification/index.js';
export { type CheckOptions, check } from './verification/judging/check.js';
export { type GciOptions, type GciResult, gci } from './verification/judging/gci.js';
